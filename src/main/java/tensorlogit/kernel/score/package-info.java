/** Internal: how well a model ranks and predicts rows. It may change in any release. */
package tensorlogit.kernel.score;
