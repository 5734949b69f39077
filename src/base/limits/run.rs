//! What bounds a run of a query.

limits! {
    MEMORY = 1 << 30, "bytes of memory for loaded graphs, joins, groups and sorting",
        "Past it the run is refused, so that it never aborts. `--memory` sets it.";
    OPERATORS = 2000, "triples and operators in a query that is run", "A row passes through each on the stack.";
    STACK = 64 << 20, "bytes of stack for each thread", "It is room for that many operators.";
    PATH_ENDS = 50_000_000, "ways through a path from one node", "They can multiply at each step.";
    PATH_REPEATS = 100, "repeats of a path with `{n,m}`", "Each is walked, even round a cycle.";
    ITEM_NODES = 128, "containers in the pattern of a streamed block", "Each takes a bit. With more, the block is loaded.";
    BATCH = 4096, "triples in a batch of items", "A thread takes a batch at a time. A larger item is still held whole.";
    CHUNK = 1024, "results that a thread gathers before it hands them on", "It bounds what a cross product holds.";
    RECENT_SOURCES = 16, "sources of blocks with variable options that a thread keeps", "Others are read again.";
    EXACT_GRAPH = 1 << 20, "bytes of streamed sources whose graph never repeats a triple",
        "Remembering the triples takes memory in step with them. `--distinct` does so at any size.";
}
