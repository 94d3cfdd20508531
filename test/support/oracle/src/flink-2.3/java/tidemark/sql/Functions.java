package tidemark.sql;

import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import org.apache.flink.table.annotation.DataTypeHint;
import org.apache.flink.table.annotation.FunctionHint;
import org.apache.flink.table.functions.AggregateFunction;
import org.apache.flink.table.functions.ScalarFunction;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.types.Row;

/** User functions for the cases: CREATE FUNCTION twice AS 'tidemark.sql.Functions$Twice'. */
public final class Functions {
  private Functions() {}

  public static final class Twice extends ScalarFunction {
    public Integer eval(Integer number) {
      return number == null ? null : number * 2;
    }
  }

  public static final class Shout extends ScalarFunction {
    public String eval(String text) {
      return text == null ? null : text.toUpperCase() + "!";
    }
  }

  public static final class IsOdd extends ScalarFunction {
    public Boolean eval(Integer number) {
      return number == null ? null : number % 2 != 0;
    }
  }

  /** Reads text such as "2024-12-08 10:00:01.000". */
  public static final class ParseTime extends ScalarFunction {
    public @DataTypeHint("TIMESTAMP(3)") LocalDateTime eval(String text) {
      return text == null ? null : LocalDateTime.parse(text.replace(' ', 'T'));
    }
  }

  /** The numbers from 1 to n. */
  public static final class CountTo extends TableFunction<Integer> {
    public void eval(Integer last) {
      for (int number = 1; last != null && number <= last; number++) collect(number);
    }
  }

  /** The parts between spaces, each with its length. */
  @FunctionHint(output = @DataTypeHint("ROW<word STRING, letters INT>"))
  public static final class Words extends TableFunction<Row> {
    public void eval(String text) {
      if (text == null) return;
      for (String word : text.split(" ")) collect(Row.of(word, word.length()));
    }
  }

  /** The greatest value minus the least, or NULL if there is none. */
  public static final class Spread extends AggregateFunction<Integer, Spread.Seen> {
    public static final class Seen {
      public List<Integer> values = new ArrayList<>();
    }

    @Override
    public Seen createAccumulator() {
      return new Seen();
    }

    public void accumulate(Seen seen, Integer value) {
      if (value != null) seen.values.add(value);
    }

    public void retract(Seen seen, Integer value) {
      seen.values.remove(value);
    }

    public void merge(Seen seen, Iterable<Seen> others) {
      for (Seen other : others) seen.values.addAll(other.values);
    }

    @Override
    public Integer getValue(Seen seen) {
      var range = seen.values.stream().mapToInt(value -> value).summaryStatistics();
      return seen.values.isEmpty() ? null : range.getMax() - range.getMin();
    }
  }
}
