package tensorlogit.benchmark;

import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tensorlogit.testing.Rows;

/** Which workloads to run, and how closely to judge them. */
final class WorkloadOptions {
  @Parameters(
      description =
          "Workloads, in which * stands for anything, or the groups standard, wide, growth, tuning and cold.")
  List<String> names;

  @Option(
      names = "--data",
      description =
          "The folder with a9a, w8a, covtype.20k.data, reuters.trn and amazon-access.csv.")
  Path folder = Path.of("../shared/data");

  @Option(names = "--rows", description = "Only this many distinct rows of each, for a quick look.")
  int mostRows = Integer.MAX_VALUE;

  @Option(
      names = "--referee",
      description = "The most passes that the referee spends on finding each optimum.")
  int refereePasses = 100;

  private Workload latest;
  private Rows latestRows;

  WorkloadOptions(String defaultGroup) {
    names = List.of(defaultGroup);
  }

  List<Workload> chosen() {
    return names.stream().flatMap(name -> Workload.named(name).stream()).distinct().toList();
  }

  /** Neighbours that differ only in their penalty share their rows. */
  Rows rows(Workload workload) {
    if (latest == null || !latest.source().equals(workload.source())) {
      latestRows = null;
      Rows all = workload.source().apply(folder);
      latestRows = new Rows(List.copyOf(all.examples().subList(0, Math.min(mostRows, all.size()))));
      latest = workload;
    }
    return latestRows;
  }
}
