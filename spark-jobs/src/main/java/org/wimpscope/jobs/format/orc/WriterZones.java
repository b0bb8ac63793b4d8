package org.wimpscope.jobs.format.orc;

import java.io.IOException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Iterator;
import java.util.List;
import java.util.TimeZone;
import org.apache.orc.Reader;
import org.apache.orc.RecordReader;
import org.apache.orc.StripeInformation;
import org.apache.orc.impl.RecordReaderImpl;
import org.jspecify.annotations.Nullable;
import org.wimpscope.engine.physics.Times;
import org.wimpscope.jobs.io.InputException;

/**
 * ORC's plain timestamps are readings of a clock, and each stripe names the zone of its writer.
 * Spark stores instants in them, so there the zone is taken off. Other writers mean the reading.
 */
final class WriterZones {
  private final RecordReaderImpl records;
  private final Iterator<StripeInformation> stripes;
  private final boolean holdsInstants;
  private long rowsPassed;
  private ZoneId zone = ZoneOffset.UTC;
  private @Nullable String note;

  WriterZones(Reader file, RecordReader records) {
    this.records = (RecordReaderImpl) records;
    stripes = file.getStripes().iterator();
    holdsInstants = file.hasMetadataValue("org.apache.spark.version");
  }

  /** Moves on to the stripe of a row, counted from 0. */
  void reach(long row) throws IOException {
    while (rowsPassed <= row) {
      StripeInformation stripe = stripes.next();
      rowsPassed += stripe.getNumberOfRows();
      if (rowsPassed > row) {
        String name = records.readStripeFooter(stripe).getWriterTimezone();
        zone = TimeZone.getTimeZone(name).toZoneId().normalized();
        if (!holdsInstants && !zone.equals(ZoneOffset.UTC)) {
          note =
              "was written in the time zone "
                  + InputException.quote(name)
                  + ", and its times have no zone of their own; they are taken for UTC as they"
                  + " read";
        }
      }
    }
  }

  /** The time of a clock's reading, which is given as if in UTC. */
  long time(long reading) {
    if (!holdsInstants || zone.equals(ZoneOffset.UTC)) {
      return reading;
    }
    List<ZoneOffset> offsets =
        zone.getRules()
            .getValidOffsets(LocalDateTime.ofInstant(Times.instant(reading), ZoneOffset.UTC));
    if (offsets.size() > 1) {
      note =
          "was written in the time zone "
              + InputException.quote(zone.getId())
              + ", where an hour of its times came twice; the first is taken";
    }
    ZoneOffset offset =
        offsets.isEmpty() ? zone.getRules().getOffset(Times.instant(reading)) : offsets.get(0);
    return reading - offset.getTotalSeconds() * Times.SECOND;
  }

  @Nullable String note() {
    return note;
  }
}
