package tensorlogit.spark;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.spark.SparkConf;
import org.junit.jupiter.api.Test;
import tensorlogit.kernel.sweep.Budget;

class ResourcesTest {
  private static final long MB = 1 << 20;

  /** Two executors of four cores are up, and the driver has 1,000 MB beside Spark's reserve. */
  private static Resources with(boolean local, String... settings) {
    SparkConf conf = new SparkConf(false);
    for (String setting : settings) {
      conf.set("spark." + setting.split("=", -1)[0], setting.split("=", -1)[1]);
    }
    return new Resources(conf, local, () -> 8, () -> 2, 1300 * MB);
  }

  @Test
  void slotsAreThoseThatWereAskedFor() {
    assertThat(with(true, "cores.max=100").slots()).isEqualTo(8);
    assertThat(with(false).slots()).isEqualTo(8);
    assertThat(with(false, "cores.max=100", "task.cpus=2").slots()).isEqualTo(50);
    assertThat(with(false, "executor.instances=10", "executor.cores=4").slots()).isEqualTo(40);
    String dynamic = "dynamicAllocation.enabled=true";
    assertThat(with(false, dynamic, "dynamicAllocation.maxExecutors=20").slots()).isEqualTo(20);
    assertThat(with(false, dynamic).slots()).isEqualTo(256);
  }

  @Test
  void aTaskSharesWhatTheCacheLeavesOfItsExecutor() {
    Resources cluster = with(false, "executor.memory=4300m", "driver.cores=2");
    assertThat(cluster.budget(MB)).isEqualTo(new Budget(750 * MB, 750 * MB, 64 * MB, 2));
    assertThat(cluster.budget(2000 * MB).task()).isEqualTo(500 * MB);
    assertThat(cluster.budget(Long.MAX_VALUE).task()).isEqualTo(400 * MB);
    assertThat(with(false, "executor.memory=4300m", "executor.cores=1").budget(MB).task())
        .isEqualTo(3000 * MB);
  }

  @Test
  void inLocalModeTheDriverAndTheTasksShareOneHeap() {
    assertThat(with(true, "executor.memory=100g").budget(Long.MAX_VALUE))
        .isEqualTo(new Budget(25 * MB, 200 * MB, 64 * MB, 8));
  }

  @Test
  void aDriverInsideTheClusterKeepsToItsOneCore() {
    assertThat(with(false, "submit.deployMode=cluster").budget(MB).threads()).isEqualTo(1);
    assertThat(with(false).budget(MB).threads())
        .isEqualTo(Runtime.getRuntime().availableProcessors());
  }

  @Test
  void resultsStayWithinTheDriversLimitAndKryosBuffer() {
    assertThat(with(false, "driver.maxResultSize=8m").resultLimit(4)).isEqualTo(MB);
    assertThat(with(false, "driver.maxResultSize=0").resultLimit(1)).isEqualTo(64 * MB);
    assertThat(
            with(false, "serializer=KryoSerializer", "kryoserializer.buffer.max=2m").resultLimit(1))
        .isEqualTo(MB);
  }
}
