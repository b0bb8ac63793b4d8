package org.wimpscope.engine.summary;

/** Works out what the events in a bucket add to their {@link BinSums}. Not thread-safe. */
interface Terms {
  /** Adds one bin's waiting events, at least one, to that bin's part of the buckets' sums. */
  void add(Buckets buckets, int bin);
}
