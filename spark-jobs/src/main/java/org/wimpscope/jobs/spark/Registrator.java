package org.wimpscope.jobs.spark;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.KryoDataInput;
import com.esotericsoftware.kryo.io.KryoDataOutput;
import com.esotericsoftware.kryo.io.Output;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.IOException;
import java.util.function.Function;
import org.apache.spark.serializer.KryoRegistrator;
import org.wimpscope.jobs.archive.ArchiveTally;
import org.wimpscope.jobs.store.Store;

/**
 * All that may cross between tasks: lists of work and tallies. An event has no class to register.
 */
public final class Registrator implements KryoRegistrator {
  @Override
  public void registerClasses(Kryo kryo) {
    kryo.register(Object[].class);
    kryo.register(FoldJob.Work.class, new JavaSerializer());
    kryo.register(FoldJob.class, new JavaSerializer());
    kryo.register(double[][].class);
    kryo.register(SparkWorkers.Parcel.class, new JavaSerializer());
    kryo.register(EnsembleJob.Done.class, new JavaSerializer());
    kryo.register(ArchiveTally.class, new Codec<>(ArchiveTally::read, tally -> tally::write));
    kryo.register(
        EnsembleJob.BlockResult.class,
        new Codec<>(EnsembleJob.BlockResult::read, result -> result::write));
  }

  /** Uses a class's own binary form, which is sparse where Kryo's would not be. */
  private static final class Codec<T> extends Serializer<T> {
    private final Store.Decoder<T> decoder;
    private final Function<T, Store.Encoder> encoder;

    Codec(Store.Decoder<T> decoder, Function<T, Store.Encoder> encoder) {
      this.decoder = decoder;
      this.encoder = encoder;
    }

    @Override
    public void write(Kryo kryo, Output output, T value) {
      try {
        encoder.apply(value).write(new KryoDataOutput(output));
      } catch (IOException e) {
        throw new KryoException(e);
      }
    }

    @Override
    public T read(Kryo kryo, Input input, Class<T> type) {
      try {
        return decoder.read(new KryoDataInput(input));
      } catch (IOException e) {
        throw new KryoException(e);
      }
    }
  }
}
