package org.wimpscope.jobs.format.hdf5;

import static java.util.Objects.requireNonNull;

import io.jhdf.FractalHeap;
import io.jhdf.GroupSymbolTableNode;
import io.jhdf.LocalHeap;
import io.jhdf.SymbolTableEntry;
import io.jhdf.btree.BTreeV1;
import io.jhdf.btree.BTreeV2;
import io.jhdf.btree.record.AttributeNameForIndexedAttributesRecord;
import io.jhdf.btree.record.BTreeRecord;
import io.jhdf.btree.record.LinkNameForIndexedGroupRecord;
import io.jhdf.object.message.LinkMessage;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.math.Checks;
import org.wimpscope.engine.math.Lazy;
import org.wimpscope.jobs.format.packed.Buffers;
import org.wimpscope.jobs.format.packed.Refusal;
import org.wimpscope.jobs.io.InputException;

/** A group or a dataset: the messages of its header, its links and its attributes. */
final class Hdf5Object {
  static final int DATASPACE = 1;
  static final int DATATYPE = 3;
  static final int FILL = 5;
  static final int EXTERNAL_FILES = 7;
  static final int LAYOUT = 8;
  static final int FILTERS = 11;
  private static final int LINK_INFO = 2;
  private static final int LINK = 6;
  private static final int ATTRIBUTE = 12;
  private static final int CONTINUATION = 16;
  private static final int SYMBOL_TABLE = 17;
  private static final int ATTRIBUTE_INFO = 21;

  private static final int IS_SHARED = 2;

  /** As in the HDF5 library. */
  private static final int MAX_LINKS_IN_A_PATH = 16;

  private record Message(int type, int flags, ByteBuffer content) {}

  /** To an address, or else to a path; that is in another file if one is named. */
  record Link(long address, String path, String file) {}

  final Hdf5File file;
  final long address;

  /** Without a leading slash; empty for the root. */
  final String path;

  private final List<Message> messages = new ArrayList<>();
  private final Lazy<SortedMap<String, Link>> links = new Lazy<>(this::readLinks);
  private final Lazy<Map<String, Hdf5Attribute>> attributes = new Lazy<>(this::readAttributes);

  Hdf5Object(Hdf5File file, long address, String path) {
    this.file = file;
    this.address = address;
    this.path = path;
    ByteBuffer head = file.map(address, 16);
    boolean isOld = head.get(0) == 1;
    int flags = isOld ? 0 : head.get(5);
    Deque<ByteBuffer> parts = new ArrayDeque<>();
    if (isOld) {
      parts.add(file.map(address + 16, head.getInt(8)));
    } else {
      int before = 6 + ((flags & 32) == 0 ? 0 : 16) + ((flags & 16) == 0 ? 0 : 4);
      int width = 1 << (flags & 3);
      long size = Hdf5File.unsigned(file.map(address + before, width), width);
      parts.add(file.checked(address, before + width + size).position(before + width));
    }
    int headBytes = isOld ? 8 : (flags & 4) == 0 ? 4 : 6;
    Set<Long> seen = new HashSet<>();
    while (!parts.isEmpty()) {
      for (ByteBuffer in = parts.remove(); in.remaining() >= headBytes; ) {
        ByteBuffer lead = Buffers.take(in, headBytes);
        int type = (int) Hdf5File.unsigned(lead, isOld ? 2 : 1);
        ByteBuffer content = Buffers.take(in, Short.toUnsignedInt(lead.getShort()));
        messages.add(new Message(type, lead.get(), content));
        if (type == CONTINUATION) {
          long next = file.address(content);
          long size = file.length(content);
          Checks.require(seen.add(next), "a header runs in a circle");
          parts.add(isOld ? file.map(next, size) : file.checked(next, size - 4).position(4));
        }
      }
    }
  }

  private List<ByteBuffer> all(int type) {
    return messages.stream()
        .filter(each -> each.type == type)
        .map(
            each ->
                resolved(
                    each.content.duplicate().order(ByteOrder.LITTLE_ENDIAN),
                    type,
                    (each.flags & IS_SHARED) != 0))
        .toList();
  }

  @Nullable ByteBuffer message(int type) {
    return all(type).stream().findFirst().orElse(null);
  }

  /** A shared message stands in another header, as that of a committed type does. */
  ByteBuffer resolved(ByteBuffer content, int type, boolean isShared) {
    if (!isShared) {
      return content;
    }
    int version = content.get();
    if (content.get() == 1 && version == 3) {
      throw new Refusal("uses a table of shared messages; rewrite the file with h5repack");
    }
    Buffers.skip(content, version == 1 ? 6 + file.getSizeOfLengths() : 0);
    return requireNonNull(new Hdf5Object(file, file.address(content), path).message(type));
  }

  boolean isDataset() {
    return messages.stream().anyMatch(each -> each.type == LAYOUT);
  }

  String name() {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** The group through which it was found. */
  Hdf5Object parent() {
    return requireNonNull(file.root().find(path.replaceFirst("[^/]*$", "")));
  }

  /** By name; none for a dataset. */
  SortedMap<String, Link> links() {
    return links.get();
  }

  private SortedMap<String, Link> readLinks() {
    SortedMap<String, Link> found = new TreeMap<>();
    for (ByteBuffer table : all(SYMBOL_TABLE)) {
      List<Long> nodes = BTreeV1.createGroupBTree(file, file.address(table)).getChildAddresses();
      ByteBuffer names = new LocalHeap(file, file.address(table)).getDataBuffer();
      for (long node : nodes) {
        for (SymbolTableEntry entry :
            new GroupSymbolTableNode(file, node).getSymbolTableEntries()) {
          found.put(
              Hdf5File.name(names.position(entry.getLinkNameOffset()), 1),
              entry.getCacheType() == 2
                  ? new Link(
                      Hdf5File.NOWHERE,
                      Hdf5File.name(names.position(entry.getLinkValueOffset()), 1),
                      "")
                  : new Link(entry.getObjectHeaderAddress(), "", ""));
        }
      }
    }
    for (ByteBuffer each : withDense(LINK, LINK_INFO, 8, LinkNameForIndexedGroupRecord::getId)) {
      LinkMessage link = LinkMessage.fromBuffer(each, file.getSuperblock());
      found.put(
          link.getLinkName(),
          switch (link.getLinkType()) {
            case HARD -> new Link(link.getHardLinkAddress(), "", "");
            case SOFT -> new Link(Hdf5File.NOWHERE, link.getSoftLink(), "");
            case EXTERNAL -> new Link(Hdf5File.NOWHERE, "", link.getExternalFile());
          });
    }
    return found;
  }

  /** Where there are many of a type, they stand in a heap that another message names. */
  private <R extends BTreeRecord> List<ByteBuffer> withDense(
      int type, int info, int counterBytes, Function<R, ByteBuffer> id) {
    List<ByteBuffer> found = new ArrayList<>(all(type));
    for (ByteBuffer where : all(info)) {
      long heapAddress =
          file.address(where.position((where.get(1) & 1) == 0 ? 2 : 2 + counterBytes));
      if (heapAddress != Hdf5File.NOWHERE) {
        FractalHeap heap = new FractalHeap(file, heapAddress);
        new BTreeV2<R>(file, file.address(where))
            .getRecords()
            .forEach(each -> found.add(heap.getId(id.apply(each)).order(ByteOrder.LITTLE_ENDIAN)));
      }
    }
    return found;
  }

  /** What a path leads to, through links; null if nothing has that name. */
  @Nullable Hdf5Object find(String route) {
    return find(route, 0);
  }

  private @Nullable Hdf5Object find(String route, int depth) {
    Hdf5Object at = this;
    for (String name : route.split("/", -1)) {
      if (name.isEmpty() || name.equals(".")) {
        continue;
      }
      Link link = at.links().get(name);
      if (link == null) {
        return null;
      }
      at =
          new Hdf5Object(
              file, at.target(link, depth), (at.path.isEmpty() ? "" : at.path + "/") + name);
    }
    return at;
  }

  private long target(Link link, int depth) {
    if (!link.file.isEmpty()) {
      throw new Refusal(
          "links to the file "
              + InputException.quote(link.file)
              + "; copy the data into this one with h5py");
    }
    if (link.path.isEmpty()) {
      return link.address;
    }
    Hdf5Object found =
        depth < MAX_LINKS_IN_A_PATH
            ? (link.path.startsWith("/") ? file.root() : this).find(link.path, depth + 1)
            : null;
    if (found == null) {
      throw new Refusal("links to " + InputException.quote(link.path) + ", which is not there");
    }
    return found.address;
  }

  /** By name, and also by name in lower case. */
  Map<String, Hdf5Attribute> attributes() {
    return attributes.get();
  }

  private Map<String, Hdf5Attribute> readAttributes() {
    Map<String, Hdf5Attribute> found = new HashMap<>();
    for (ByteBuffer each :
        withDense(
            ATTRIBUTE, ATTRIBUTE_INFO, 2, AttributeNameForIndexedAttributesRecord::getHeapId)) {
      Hdf5Attribute attribute = new Hdf5Attribute(this, each);
      found.put(attribute.name, attribute);
      found.putIfAbsent(attribute.name.toLowerCase(Locale.ROOT), attribute);
    }
    return found;
  }

  /** Empty unless that attribute holds one value. */
  String text(String attribute) {
    Hdf5Attribute found = attributes().get(attribute);
    List<String> texts = found == null ? List.of() : found.texts();
    return texts.size() == 1 ? texts.get(0) : "";
  }
}
