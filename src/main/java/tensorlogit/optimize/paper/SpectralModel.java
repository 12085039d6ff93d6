package tensorlogit.optimize.paper;

import tensorlogit.linalg.Spectrum;
import tensorlogit.optimize.Evaluation;
import tensorlogit.optimize.TensorStep;

/** A model that decomposes its Hessian once, and then works in the eigenbasis. */
abstract class SpectralModel implements TensorStep.Model {
  final Spectrum hessian;

  /** The gradient, in the eigenbasis. */
  final double[] g;

  SpectralModel(Evaluation at) {
    hessian = Spectrum.of(at.hessian());
    g = hessian.toBasis(at.gradient());
  }

  @Override
  public double decrement(double[] gradient) {
    return hessian.decrement(gradient);
  }
}
