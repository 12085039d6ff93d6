/** Internal: the driver's small dense algebra, on plain arrays. It may change in any release. */
package tensorlogit.linalg;
