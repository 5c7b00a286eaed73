package tlacover.plugin;

import tlacover.label.ActionCatalog;
import tlacover.label.Successors;
import tlacover.label.Trail;
import tlacover.proto.Stream.Frame;
import tlacover.proto.Stream.Message;
import tlc2.tool.Action;
import tlc2.tool.INextStateFunctor;
import tlc2.tool.TLCState;
import tlc2.tool.Worker;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.IdThread;

/**
 * Streams the labelled state graph, from which the command cuts the paths, while TLC checks it.
 *
 * <p>Each successor goes from {@link Successors} through TLC's worker, which applies constraints
 * and checks invariants, and comes back to {@link #step} on the same thread if it is in the model.
 */
final class StateGraphPathExtractor {
  /** What one worker is in the middle of. */
  private final class Lane {
    final WorkerStream stream;
    Successors successors;
    Worker worker;
    Trail trail;
    boolean isInModel;

    Lane(int id, Model model) {
      stream = new WorkerStream(id, frames, model);
    }

    void offer(Trail by, Action action, TLCState source, TLCState target) {
      trail = by;
      isInModel = false;
      try {
        worker.addElement(source, action, target);
      } finally {
        trail = null;
      }
      if (!isInModel) {
        stream.drop(by, source, target);
      }
    }
  }

  private final ObservedTool tool;
  private final ActionCatalog catalog;
  private final View view;
  private final StateIndex index;
  private final FrameWriter frames;
  private final Lane[] lanes;

  StateGraphPathExtractor(ObservedTool tool, Model model, StateIndex index, FrameWriter frames,
      int workers) {
    this.tool = tool;
    this.catalog = model.catalog;
    this.view = model.view;
    this.index = index;
    this.frames = frames;
    lanes = new Lane[workers];
    for (int i = 0; i < workers; i++) {
      lanes[i] = new Lane(i, model);
    }
  }

  /** Takes a new initial state. TLC finds them all before its workers start. */
  void initial(TLCState state) {
    checkView(state);
    lanes[0].stream.state(index.lastPut(), true, state);
    lanes[0].stream.sendIfDue();
  }

  /** Generates the successors of a state that a worker has taken from the queue. */
  void expand(Worker worker, TLCState source) {
    Lane lane = lanes[worker.myGetId()];
    if (lane.successors == null) {
      // On the worker's thread, TLC gives each its own copies of the constants.
      lane.worker = worker;
      lane.successors = new Successors(tool, catalog, lane::offer);
    }
    lane.stream.beginEdges(index.numberOf(source.fingerPrint()));
    try {
      lane.successors.generate(source);
    } catch (RuntimeException e) {
      nameIfSilent(TlcLine.unwrap(e));
      throw e;
    }
    lane.stream.endEdges();
    lane.stream.sendIfDue();
  }

  /** Takes a step whose target TLC has just looked up in the index. */
  void step(TLCState source, TLCState target, boolean isNew) {
    int id = IdThread.GetId(0);
    if (id >= lanes.length || lanes[id].trail == null) {
      return; // TLC repeats a failed step to describe the error.
    }
    checkView(target);
    Lane lane = lanes[id];
    lane.isInModel = true;
    if (isNew) {
      lane.stream.state(index.lastPut(), false, target);
    }
    lane.stream.edge(lane.trail, source, target, index.lastPut());
  }

  /** Sends what is left, once the workers have stopped. */
  void finish() {
    for (Lane lane : lanes) {
      lane.stream.send();
    }
  }

  /** TLC 1.8 prints nothing for an exception that has no message. A violation has been reported already. */
  private void nameIfSilent(Throwable error) {
    if (error.getMessage() == null && !(error instanceof INextStateFunctor.InvariantViolatedException)) {
      StackTraceElement[] calls = error.getStackTrace();
      String text = "Evaluation failed with no message but its kind, "
          + error.getClass().getSimpleName().replace("Exception", "")
          + (calls.length == 0 ? "" : ", in the Java method " + calls[0].getClassName() + "." + calls[0].getMethodName())
          + ".";
      frames.send(Frame.newBuilder().setMessage(Message.newBuilder().setError(true).setText(text)));
    }
  }

  private void checkView(TLCState state) {
    if (!view.matchesStored(index.lastPut(), state)) {
      frames.refuse("the VIEW " + tool.getModelConfig().getView() + " is not a tuple of variables,"
          + " and TLC took this state for a different one that it had met before:\n" + state
          + "No program can follow such an edge. Make the view a tuple of whole variables, or"
          + " remove it.");
    }
  }
}
