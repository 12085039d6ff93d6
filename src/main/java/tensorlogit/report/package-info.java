/**
 * One fit report as text, JSON, a web page or notebook output. {@link tensorlogit.report.Notebook}
 * and the charts that it shows ({@link tensorlogit.report.Chart}, {@link tensorlogit.report.Axis}
 * and {@link tensorlogit.report.Series}) are public API. The rest is internal, and may change in
 * any release.
 */
package tensorlogit.report;
