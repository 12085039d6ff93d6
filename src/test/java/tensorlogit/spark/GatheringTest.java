package tensorlogit.spark;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tensorlogit.spark.Gathering.Group;

class GatheringTest {
  @Test
  void everyPartitionIsReadOnceWhereItLiesInFewEvenGroups() {
    Random random = new Random(1);
    for (int trial = 0; trial < 200; trial++) {
      int wanted = 1 + random.nextInt(40);
      int count = wanted + 1 + random.nextInt(2000);
      int hosts = 1 + random.nextInt(6);
      int replicas = random.nextInt(4);
      List<List<String>> places =
          Stream.generate(
                  () ->
                      random
                          .ints(random.nextInt(20) == 0 ? 0 : replicas, 0, hosts)
                          .distinct()
                          .sorted()
                          .mapToObj(host -> "host" + host)
                          .toList())
              .limit(count)
              .toList();
      List<Group> groups = Gathering.plan(places, wanted);

      assertThat(groups.stream().flatMap(group -> group.members().stream()).sorted().toList())
          .isEqualTo(IntStream.range(0, count).boxed().toList());
      assertThat(groups).hasSizeLessThanOrEqualTo(wanted + hosts + 1);
      for (Group group : groups) {
        assertThat(group.members())
            .hasSizeBetween(1, count / wanted + 1)
            .allMatch(p -> places.get(p).isEmpty() || places.get(p).contains(group.place()));
      }
    }
  }

  @Test
  void cachingTheGroupsWhereTheyRanKeepsThem() {
    List<Group> first = Gathering.plan(Stream.generate(List::<String>of).limit(103).toList(), 8);
    List<List<String>> cached =
        IntStream.range(0, 8)
            .boxed()
            .flatMap(g -> first.get(g).members().stream().map(p -> List.of("executor" + g % 3)))
            .toList();
    assertThat(Gathering.plan(cached, 8).stream().map(Group::members))
        .isEqualTo(first.stream().map(Group::members).toList());
  }
}
