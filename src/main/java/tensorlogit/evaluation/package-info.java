/** Internal: how well a model predicts labelled rows, wherever they come from. */
package tensorlogit.evaluation;
