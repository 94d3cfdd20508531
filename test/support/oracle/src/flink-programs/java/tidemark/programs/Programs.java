package tidemark.programs;

import java.io.File;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.apache.flink.table.planner.plan.nodes.exec.testutils.RestoreTestBase;
import org.apache.flink.table.planner.plan.nodes.exec.testutils.SemanticTestBase;
import org.apache.flink.table.test.program.TableTestProgram;
import org.apache.flink.table.test.program.TableTestProgramRunner;
import tidemark.protocol.JsonLines;

/** Answers any line on stdin with every program that a streaming test in the planner's test jar runs. */
public final class Programs {
  private Programs() {}

  public static void main(String[] arguments) throws Exception {
    JsonLines.serve(Object.class, question -> Map.of("programs", read()));
  }

  private static List<Object> read() throws Exception {
    var describer = new Describer();
    Map<String, Object> programs = new TreeMap<>();
    for (Class<?> test : streamingTests()) {
      var constructor = test.getDeclaredConstructor();
      constructor.setAccessible(true);
      var runner = (TableTestProgramRunner) constructor.newInstance();
      for (TableTestProgram program : runner.programs()) {
        String id = test.getSimpleName().replaceAll("(Restore|Semantic)Tests?$", "") + "/" + program.id;
        programs.put(id, describer.describe(id, program, afterRestore(runner)));
      }
    }
    return new ArrayList<>(programs.values());
  }

  /** What the test's sources do after the restore. A SemanticTestBase has none. */
  private static String afterRestore(TableTestProgramRunner runner) throws Exception {
    if (!(runner instanceof RestoreTestBase)) return "NO_RESTORE";
    var field = RestoreTestBase.class.getDeclaredField("afterRestoreSource");
    field.setAccessible(true);
    return field.get(runner).toString();
  }

  private static List<Class<?>> streamingTests() throws Exception {
    List<Class<?>> tests = new ArrayList<>();
    var location = RestoreTestBase.class.getProtectionDomain().getCodeSource().getLocation();
    try (var jar = new JarFile(new File(location.toURI()))) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (!entry.getName().matches(".*(Restore|Semantic)Tests?\\.class")) continue;
        String name = entry.getName().replace(".class", "").replace('/', '.');
        Class<?> test = Class.forName(name, false, Programs.class.getClassLoader());
        boolean streaming = List.of(RestoreTestBase.class, SemanticTestBase.class).contains(test.getSuperclass());
        if (streaming && !Modifier.isAbstract(test.getModifiers())) tests.add(test);
      }
    }
    return tests;
  }
}
