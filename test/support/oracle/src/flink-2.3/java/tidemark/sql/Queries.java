package tidemark.sql;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Map;
import org.apache.flink.configuration.Configuration;
import tidemark.minicluster.LoopbackCluster;
import tidemark.protocol.JsonLines;

/** Runs each SQL case on stdin as a job on one MiniCluster, and writes its answer as a line on stdout. */
public final class Queries {
  private static final int SLOTS = 8;

  private Queries() {}

  public static void main(String[] arguments) throws Exception {
    // A task that asks for its input too early asks again after this long.
    var settings = Configuration.fromMap(Map.of("taskmanager.network.request-backoff.initial", "2"));
    try (var cluster = new LoopbackCluster(SLOTS, settings)) {
      JsonLines.serve(JsonNode.class, question -> new QueryJob(cluster, question).run());
    }
  }
}
