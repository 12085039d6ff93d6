/** Internal: the certificate, separation and rank. It may change in any release. */
package tensorlogit.logistic.proof;
