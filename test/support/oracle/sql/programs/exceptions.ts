/** The programs for which Tidemark does not give what Flink's test expects. docs/oracle.md counts them. */
export const EXCEPTIONS: { reason: string; programs: string[] }[] = [
  {
    reason:
      "The listed rows are those of a job that has no watermark yet. With one after each row, Flink 2.3.0 gives Tidemark's rows",
    programs: ["ChangelogNormalize/changelog-normalize-upsert-filter-watermark"],
  },
  {
    reason:
      "The listed rows come from a stored plan with a `PARTITION BY` that the SQL lacks. For the SQL, Flink 2.3.0 gives Tidemark's rows",
    programs: ["OverAggregate/over-aggregate-bounded-non-partitioned-rows-with-out-of-order-records"],
  },
  {
    reason: "The harness passes a `BITMAP` as text, and cannot print it again",
    programs: ["Bitmap/builtin-agg", "Bitmap/builtin-agg-with-retraction"],
  },
  {
    reason: "The changes depend on the order in which two inputs are read. The final table is the same",
    programs: [
      "DeletesByKey/join-to-delete-on-key",
      "DeletesByKey/join-to-full-delete",
      "Join/anti-join-on-nested",
      "Join/semi-anti-join-with-literal-agg",
    ],
  },
  {
    reason:
      "The test's upsert source sends `+I`, and `upsert-kafka`, which stands for it, sends `+U`. Two also differ in what a `-D` holds",
    programs: [
      "DeletesByKey/select-delete-on-key-to-delete-on-key",
      "DeletesByKey/select-delete-on-key-to-delete-on-key-with-projection",
      "DeletesByKey/select-delete-on-key-to-full-delete",
      "DeletesByKey/select-full-delete-to-full-delete",
      "TableSink/sink-upsert",
    ],
  },
  {
    reason:
      "With mini-batches, or with a distinct aggregate split in two, Flink emits other interim rows. The final table is the same",
    programs: [
      "Expand/expand",
      "GroupAggregate/group-aggregate-distinct-mini-batch",
      "GroupAggregate/group-aggregate-udf-with-merge-mini-batch",
    ],
  },
  {
    reason:
      "Into a sink whose key is not the query's, Flink sends `-D` and `+I` where Tidemark sends `+U`. The final table is the same",
    programs: [
      "OverWindow/over-aggregate-non-time-range-unbounded-sum-retract-mode-source-sink-primary-key-partition-by-non-pk",
      "OverWindow/over-aggregate-non-time-rows-unbounded-sum-retract-mode-source-sink-primary-key-partition-by-non-pk",
    ],
  },
  {
    reason:
      "A looked-up row changes during the restart. With `TRY_RESOLVE`, Flink takes back the row that it had joined, and Tidemark looks it up again",
    programs: ["LookupJoin/lookup-join-with-try-resolve"],
  },
  {
    reason: "The input inserts two rows with one primary key, and a join then keeps another row than Flink's",
    programs: ["MultiJoin/four-way-mixed-join-multi-key-types-shuffled"],
  },
  {
    reason:
      "A sink does not enforce `NOT NULL` or a length inside a `ROW`, `ARRAY` or `MAP`, nor the length of a `BINARY`",
    programs: [
      "ConstraintEnforcer/constraint-enforcer-binary-length-trim-pad-nullable",
      "ConstraintEnforcer/constraint-enforcer-drop-not-null-nested-arrays",
      "ConstraintEnforcer/constraint-enforcer-drop-not-null-nested-maps",
      "ConstraintEnforcer/constraint-enforcer-drop-not-null-nested-rows",
      "ConstraintEnforcer/constraint-enforcer-error-length-nested-rows",
      "ConstraintEnforcer/constraint-enforcer-error-nested-arrays",
      "ConstraintEnforcer/constraint-enforcer-error-nested-maps",
      "ConstraintEnforcer/constraint-enforcer-error-not-null-nested-arrays",
      "ConstraintEnforcer/constraint-enforcer-error-not-null-nested-maps",
      "ConstraintEnforcer/constraint-enforcer-error-not-null-nested-rows",
      "ConstraintEnforcer/constraint-enforcer-trim-pad-length-nested-rows",
      "ConstraintEnforcer/constraint-enforcer-trim-pad-nested-collections",
    ],
  },
  {
    reason: "Flink refuses an `INSERT` for having or lacking `ON CONFLICT`, and Tidemark runs it",
    programs: [
      "Sink/sink-append-only-with-pk-without-on-conflict",
      "Sink/sink-on-conflict-do-error-requires-watermarks",
      "Sink/sink-on-conflict-do-nothing-requires-watermarks",
      "Sink/sink-on-conflict-not-allowed-for-append-only-sink",
      "Sink/sink-on-conflict-not-allowed-for-retract-sink",
      "Sink/sink-upsert-key-differs-from-pk-without-on-conflict",
    ],
  },
  {
    reason:
      "The program sorts a stream by a column that is no time attribute, through a setting that is internal to Flink",
    programs: ["Sort/sort-asc", "Sort/sort-desc"],
  },
  {
    reason: "Flink refuses one kind of `[...]` on a `VARIANT`, and Tidemark refuses every kind",
    programs: ["Variant/variant-array-error-access", "Variant/variant-object-error-access"],
  },
  {
    reason: "`VECTOR_SEARCH` is unsupported",
    programs: [
      "VectorSearch/async-vector-search",
      "VectorSearch/sync-vector-search",
      "VectorSearch/vector-search-with-runtime-config",
    ],
  },
];
