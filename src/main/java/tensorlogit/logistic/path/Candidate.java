package tensorlogit.logistic.path;

import tensorlogit.logistic.spec.ModelSpec;

/** One penalty to try. */
public record Candidate(double regParam, double elasticNet) {

  /** The same model under this penalty. */
  public ModelSpec in(ModelSpec model) {
    return new ModelSpec(
        model.classes(),
        model.multinomial(),
        model.fitIntercept(),
        model.standardization(),
        regParam,
        elasticNet,
        model.bounds());
  }
}
