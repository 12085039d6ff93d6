/**
 * Programs that {@code scripts/check-platforms} submits to real Spark distributions. They report
 * what they saw, and the tests in {@code src/it/python} judge it.
 */
package tensorlogit.platform;
