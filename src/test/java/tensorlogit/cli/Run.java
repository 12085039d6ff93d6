package tensorlogit.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.Arrays;
import tensorlogit.testing.LocalSpark;

/** One command, run in this JVM on the tests' Spark session. */
record Run(int code, String out, String err) {
  static Run of(Object... words) {
    LocalSpark.session();
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] args = Arrays.stream(words).map(Object::toString).toArray(String[]::new);
    int code = Main.run(args, new PrintWriter(out), new PrintWriter(err));
    return new Run(code, out.toString(), err.toString());
  }

  Run succeeded() {
    assertThat(code).as(err).isZero();
    return this;
  }

  /** Exit 2, with nothing on standard output and one message with no stack trace. */
  void refused(String... message) {
    assertThat(code).as(err).isEqualTo(2);
    assertThat(out).isEmpty();
    assertThat(err.lines().filter(line -> line.startsWith("Error: ")))
        .singleElement()
        .asString()
        .contains(message);
    assertThat(err).doesNotContain("Exception", "\tat ");
  }

  /** Standard output, which must be one JSON value and nothing else. */
  JsonNode json() throws IOException {
    return new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS).readTree(out);
  }
}
