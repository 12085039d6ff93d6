package tensorlogit.input.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import tensorlogit.input.RandomText;

class LineReaderTest {
  @Test
  void agreesWithTheJdkHoweverTheBytesArrive() throws IOException {
    Random random = new Random(1);
    for (int i = 0; i < 1000; i++) {
      String text = RandomText.of(random, "aé語\r\n", 20);
      byte[] bytes = text.getBytes(UTF_8);
      InputStream trickle =
          new ByteArrayInputStream(bytes) {
            @Override
            public synchronized int read(byte[] into, int offset, int length) {
              return super.read(into, offset, Math.min(length, 1 + random.nextInt(3)));
            }
          };
      LineReader reader = new LineReader(new TextStream(trickle, null, true, ""), 0);
      List<String> lines = new ArrayList<>();
      for (String line = reader.next(); line != null; line = reader.next()) {
        lines.add(line);
      }
      assertThat(lines).isEqualTo(text.lines().toList());
      assertThat(reader.position()).isEqualTo(bytes.length);
    }
  }

  @Test
  void refusesALineWithoutEnd() {
    InputStream endless =
        new InputStream() {
          @Override
          public int read() {
            return 'x';
          }

          @Override
          public int read(byte[] into, int offset, int length) {
            Arrays.fill(into, offset, offset + length, (byte) 'x');
            return length;
          }
        };
    assertThatThrownBy(new LineReader(new TextStream(endless, null, true, ""), 0)::next)
        .hasMessageContaining("limit of 64 MB");
  }
}
