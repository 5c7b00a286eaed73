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
  private final Observed observed;
  private final ValueEncoder encoder = new ValueEncoder();
  private final Map<ByteBuffer, Integer> labelNumbers = new HashMap<>();
  private final Varints label = new Varints();
  private final Varints labels = new Varints();
  private final Varints states = new Varints();
  private final Varints edges = new Varints();
  private final Map<ByteBuffer, Integer> droppedNumbers = new HashMap<>();
  private final Varints droppedLabels = new Varints();
  private final Varints dropped = new Varints();
  private int sourceNumber;
  private long lastSent = System.nanoTime();

  WorkerStream(int worker, FrameWriter frames, Model model) {
    this.worker = worker;
    this.frames = frames;
    variables = model.variables;
    observed = model.observed;
  }

  void state(int number, boolean isInitial, TLCState state) {
    states.write((long) number << 1 | (isInitial ? 1 : 0));
    for (int i = 0; i < variables.count(); i++) {
      encoder.write(variables.value(state, i), states);
    }
    try {
      observed.write(state, encoder, states);
    } catch (Refusal e) {
      frames.refuse(e.getMessage());
    }
  }

  void beginEdges(int source) {
    sourceNumber = source;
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

  /** Takes a step that leaves the constraints. */
  void drop(Trail trail, TLCState source, TLCState target) {
    encodeLabel(trail, source, target);
    Integer number = droppedNumbers.get(label.view());
    if (number == null) {
      number = droppedNumbers.size();
      droppedLabels.write(label);
      droppedNumbers.put(label.copy(), number);
    }
    dropped.write(sourceNumber);
    dropped.write(number);
  }

  void endEdges() {
    edges.write(0);
  }

  void sendIfDue() {
    if (labels.size() + states.size() + edges.size() + droppedLabels.size() + dropped.size() > BATCH_BYTES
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
        .setEdges(edges.take())
        .setDroppedLabels(droppedLabels.take())
        .setDropped(dropped.take());
    frames.send(Frame.newBuilder().setBatch(batch));
    lastSent = System.nanoTime();
  }

  private void encodeLabel(Trail trail, TLCState source, TLCState target) {
    label.truncate(0);
    label.write(trail.signature().index);
    encoder.writeParameters(trail.parameters(source, target), label);
  }

  private int labelNumber(Trail trail, TLCState source, TLCState target) {
    encodeLabel(trail, source, target);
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
