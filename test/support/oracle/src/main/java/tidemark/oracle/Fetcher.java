package tidemark.oracle;

import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.base.source.reader.RecordsBySplits;
import org.apache.flink.connector.base.source.reader.fetcher.SplitFetcherManager;

/** Stands in for a reader's fetcher threads: the caller makes each fetch. It notes which splits Flink has paused. */
final class Fetcher extends SplitFetcherManager<Fetcher.Fetched, Split> {
    record Fetched(Event event, int position) {}

    /** The splits that have not finished, by partition. The reader moves their positions. */
    final Map<Integer, Split> splits = new TreeMap<>();
    final Set<String> paused = new HashSet<>();

    Fetcher() {
        super(() -> null, new Configuration());
    }

    /** As with Kafka's reader, the fetch that has a bounded split's last record also says that it has finished. */
    void put(Split split, List<Fetched> records, boolean finished) throws InterruptedException {
        Set<String> finishedSplits = finished ? Set.of(split.splitId()) : Set.of();
        getQueue().put(0, new RecordsBySplits<>(Map.of(split.splitId(), records), finishedSplits));
    }

    /** Takes back a fetch that the reader has not begun, and returns whether there was one. */
    boolean retract() {
        return getQueue().poll() != null;
    }

    @Override
    public void addSplits(List<Split> added) {
        for (Split split : added) splits.put(split.partition, split);
    }

    @Override
    public void removeSplits(List<Split> removed) {
        for (Split split : removed) splits.remove(split.partition);
    }

    @Override
    public void pauseOrResumeSplits(Collection<String> pause, Collection<String> resume) {
        paused.addAll(pause);
        paused.removeAll(resume);
    }

    @Override
    public boolean maybeShutdownFinishedFetchers() {
        return splits.isEmpty();
    }

    @Override
    public void close(long timeout) {}
}
