package tensorlogit.logistic.path;

import tensorlogit.logistic.spec.ModelSpec;

/** One penalty to try. */
public record Candidate(double regParam, double elasticNet) {

  /** The same model under this penalty. */
  public ModelSpec in(ModelSpec model) {
    return model.withPenalty(regParam, elasticNet);
  }
}
