package tlacover.plugin;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import tlacover.label.Trail;
import tlacover.proto.Stream.Batch;
import tlacover.proto.Stream.Frame;
import tlc2.tool.TLCState;

/** Gathers the states, labels and edges that one worker finds, and sends them in batches. */
final class WorkerStream {
  private static final int BATCH_BYTES = 48 << 10;
  /** A slow model still shows progress, and leaves states to explain a timeout with. */
  private static final long BATCH_NANOS = 200_000_000;

  private final int worker;
  private final FrameWriter frames;
  private final Variables variables;
  private final ValueEncoder encoder = new ValueEncoder();
  private final Map<ByteBuffer, Integer> labelNumbers = new HashMap<>();
  private final Varints label = new Varints();
  private final Varints labels = new Varints();
  private final Varints states = new Varints();
  private final Varints edges = new Varints();
  private long lastSent = System.nanoTime();

  WorkerStream(int worker, FrameWriter frames, Variables variables) {
    this.worker = worker;
    this.frames = frames;
    this.variables = variables;
  }

  void state(int number, boolean isInitial, TLCState state) {
    states.write((long) number << 1 | (isInitial ? 1 : 0));
    for (int i = 0; i < variables.count(); i++) {
      encoder.write(variables.value(state, i), states);
    }
  }

  void beginEdges(int source) {
    edges.write(source);
  }

  void edge(Trail trail, TLCState source, TLCState target, int targetNumber) {
    int number = trail.rememberedLabel();
    if (number < 0) {
      number = labelNumber(trail, source, target);
      trail.remember(number);
    }
    edges.write(number + 1L);
    edges.write(targetNumber);
  }

  void endEdges() {
    edges.write(0);
  }

  void sendIfDue() {
    if (labels.size() + states.size() + edges.size() > BATCH_BYTES
        || System.nanoTime() - lastSent > BATCH_NANOS) {
      send();
    }
  }

  void send() {
    Batch.Builder batch = Batch.newBuilder()
        .setWorker(worker)
        .addAllStrings(encoder.takeStrings())
        .setLabels(labels.take())
        .setStates(states.take())
        .setEdges(edges.take());
    frames.send(Frame.newBuilder().setBatch(batch));
    lastSent = System.nanoTime();
  }

  private int labelNumber(Trail trail, TLCState source, TLCState target) {
    label.truncate(0);
    label.write(trail.signature().index);
    encoder.writeParameters(trail.parameters(source, target), label);
    Integer known = labelNumbers.get(label.view());
    if (known != null) {
      return known;
    }
    trail.confirm();
    labels.write(label);
    labelNumbers.put(label.copy(), labelNumbers.size());
    return labelNumbers.size() - 1;
  }
}
