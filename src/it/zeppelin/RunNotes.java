import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.File;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.zeppelin.display.AngularObjectRegistry;
import org.apache.zeppelin.display.GUI;
import org.apache.zeppelin.interpreter.InterpreterContext;
import org.apache.zeppelin.interpreter.InterpreterGroup;
import org.apache.zeppelin.interpreter.InterpreterOutput;
import org.apache.zeppelin.interpreter.InterpreterResult;
import org.apache.zeppelin.interpreter.InterpreterResultMessage;
import org.apache.zeppelin.interpreter.remote.RemoteInterpreterEventClient;
import org.apache.zeppelin.spark.SparkInterpreter;

/**
 * Runs the Spark paragraphs of notes through Zeppelin's interpreter, with no server around it. Like
 * Zeppelin's own interpreter process, it is started by spark-submit. Arguments: a JSON file for the
 * results, then the notes.
 */
public final class RunNotes {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String DIRECTIVE = "%spark\n";

  public static void main(String[] args) throws Exception {
    SparkInterpreter interpreter = new SparkInterpreter(settings());
    InterpreterGroup group = new InterpreterGroup("spark");
    group.addInterpreterToSession(interpreter, "session");
    interpreter.setInterpreterGroup(group);
    InterpreterContext.set(context("open", new GUI()));
    interpreter.open();
    List<Map<String, Object>> results = new ArrayList<>();
    try {
      for (String path : List.of(args).subList(1, args.length)) {
        JsonNode note = JSON.readTree(new File(path));
        for (JsonNode paragraph : note.get("paragraphs")) {
          if (paragraph.get("text").asText().startsWith(DIRECTIVE)) {
            results.add(run(interpreter, note.get("id").asText(), paragraph));
          }
        }
      }
    } finally {
      interpreter.close();
    }
    JSON.writeValue(new File(args[0]), results);
  }

  private static Map<String, Object> run(
      SparkInterpreter interpreter, String note, JsonNode paragraph) throws Exception {
    GUI gui = GUI.fromJson(paragraph.get("settings").toString());
    InterpreterContext context = context(note, gui);
    InterpreterContext.set(context);
    String code = paragraph.get("text").asText().substring(DIRECTIVE.length());
    InterpreterResult result = interpreter.interpret(code, context);
    context.out.flush();
    List<InterpreterResultMessage> messages =
        new ArrayList<>(context.out.toInterpreterResultMessage());
    messages.addAll(result.message());
    return Map.of(
        "note", note,
        "title", paragraph.get("title").asText(),
        "code", result.code().name(),
        "forms", gui.getForms().keySet(),
        "messages",
            messages.stream().map(m -> Map.of("type", m.getType(), "data", m.getData())).toList());
  }

  private static Properties settings() {
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "spark.master", "local[2]",
            "spark.app.name", "notes",
            "zeppelin.spark.maxResult", "1000",
            "zeppelin.spark.useHiveContext", "false",
            "zeppelin.spark.scala.color", "false",
            "zeppelin.spark.deprecatedMsg.show", "false",
            "zeppelin.spark.enableSupportedVersionCheck", "false"));
    return settings;
  }

  private static InterpreterContext context(String note, GUI gui) {
    RemoteInterpreterEventClient noServer =
        new RemoteInterpreterEventClient(null) {
          @Override
          public void onParaInfosReceived(Map<String, String> links) {}
        };
    return InterpreterContext.builder()
        .setNoteId(note)
        .setParagraphId("paragraph")
        .setGUI(gui)
        .setNoteGUI(new GUI())
        .setLocalProperties(new HashMap<>())
        .setInterpreterOut(new InterpreterOutput(null))
        .setIntpEventClient(noServer)
        .setAngularObjectRegistry(new AngularObjectRegistry("spark", null))
        .build();
  }
}
