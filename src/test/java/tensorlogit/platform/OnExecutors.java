package tensorlogit.platform;

import tensorlogit.TensorLogisticRegression;

/** For tests of what happens between the driver and the executors, which use few rows. */
public final class OnExecutors {
  private OnExecutors() {}

  /** An estimator whose every pass is a Spark job. */
  public static TensorLogisticRegression estimator() {
    return new TensorLogisticRegression().setRegParam(1e-3).setDriverFitMB(0);
  }
}
