package tlacover.plugin;

import java.io.File;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.concurrent.atomic.AtomicBoolean;
import tlacover.proto.Stream.Counterexample;
import tlacover.proto.Stream.Frame;
import tlacover.proto.Stream.Request;
import tlacover.proto.Stream.Verdict;
import tlc2.TLCGlobals;
import tlc2.output.EC;
import tlc2.output.MP;
import tlc2.tool.ConfigFileException;
import tlc2.tool.EvalException;
import tlc2.tool.impl.FastTool;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.FP64;
import tlc2.value.RandomEnumerableValues;
import util.Assert.TLCRuntimeException;
import util.ToolIO;

/** One run of TLC over the model in the working directory. TLC's state is static: one to a JVM. */
final class ModelRun {
  private static final String TLC_DIRECTORY = "tlc-states";

  private final Request request;
  private final FrameWriter frames;
  private final CounterexampleRecorder counterexample = new CounterexampleRecorder();
  private final AtomicBoolean hasSkippedError = new AtomicBoolean();
  private Auditor auditor;

  ModelRun(Request request, FrameWriter frames) {
    this.request = request;
    this.frames = frames;
  }

  Verdict run() throws Exception {
    prepareTlc();
    ConfigText.checkReadable(request.getConfig());
    FilesRead files = new FilesRead(request.getWatchFiles());
    try {
      Verdict.Builder verdict =
          check(new FastTool(request.getModule(), request.getConfig(), files.resolver()));
      files.addTo(verdict);
      return verdict.build();
    } catch (TLCRuntimeException e) {
      MP.printTLCRuntimeException(e);
    } catch (ConfigFileException e) {
      throw new Refusal(e.getMessage());
    } catch (EvalException e) {
      MP.printError(EC.GENERAL, e);
    } catch (StackOverflowError e) {
      MP.printError(EC.SYSTEM_STACK_OVERFLOW, e);
    }
    return Verdict.getDefaultInstance();
  }

  /** Is for a run that has only parsed, and has passed. */
  Auditor auditor() {
    return auditor;
  }

  private void prepareTlc() throws Exception {
    PrintStream output = new PrintStream(new TlcOutput(message -> {
      counterexample.record(message);
      frames.send(Frame.newBuilder().setMessage(message));
    }), true, StandardCharsets.UTF_8);
    System.setOut(output);
    ToolIO.out = output;
    ToolIO.err = output;
    TlcLine.record(counterexample::record);
    TlcLine.disableRemoteAccess();
    TLCGlobals.tool = true;
    TLCGlobals.chkptDuration = 0;
    TLCGlobals.setNumWorkers(request.getWorkers());
    FP64.Init(0);
    RandomEnumerableValues.setSeed(0);
    Files.createDirectories(new File(TLC_DIRECTORY).toPath());
  }

  private Verdict.Builder check(ObservedTool tool) throws Exception {
    Model model = new Model(tool, request);
    model.notices.forEach(frames::notice);
    frames.send(Frame.newBuilder().setSchema(model.schema()));
    frames.send(Frame.newBuilder().setTree(model.tree()));
    tool.observeAlways(model.catalog.labelling(), this::noteSkippedError);
    if (request.getParseOnly()) {
      auditor = new Auditor(tool, model);
      return Verdict.newBuilder().setPassed(true);
    }
    if (tool.getActions().length == 0) {
      throw new Refusal("the model has no transitions, so a test of it would prove nothing: Next"
          + " ranges over an empty set. Check the constants in the config.");
    }
    int workers = workers(tool, model);
    TLCGlobals.setNumWorkers(workers);
    StateIndex index = new StateIndex(workers);
    StateGraphPathExtractor extractor =
        new StateGraphPathExtractor(tool, model, index, frames, workers);
    tool.expandWith(extractor::expand);
    Checker checker = new Checker(tool, TLC_DIRECTORY, new TlcLine.StateWriter(extractor), index);
    if (request.getQueueInMemory()) {
      checker.queueInMemory(tool);
    }
    TLCGlobals.mainChecker = checker;

    boolean passed = checker.modelCheck() == EC.NO_ERROR && checker.failedState() == null;
    Verdict.Builder verdict = Verdict.newBuilder().setPassed(passed).setStates(index.size());
    if (passed) {
      extractor.finish();
    } else {
      Counterexample trace = counterexample.finish(tool, model, checker.failedState());
      if (trace != null) {
        verdict.setCounterexample(trace);
      }
    }
    return verdict.addAllActions(model.catalog.describe()).addAllUntracked(model.reached.outside());
  }

  private void noteSkippedError(RuntimeException error) {
    if (!hasSkippedError.getAndSet(true)) {
      frames.notice("a branch of a step cannot be evaluated, and so gives no edge. TLC does not try"
          + " it, since an earlier one holds: " + error.getMessage());
    }
  }

  private int workers(ObservedTool tool, Model model) throws IllegalAccessException {
    if (request.getWorkers() == 1) {
      return 1;
    }
    if (!tool.livenessIsTrue() && TlcLine.hasLivenessRace()) {
      frames.notice("using one worker: with several, this version of TLC can pass a false temporal"
          + " property. Keep temporal properties out of large configs, or use TLC 1.7.4 or later.");
      return 1;
    }
    if (tool.getViewSpec() != null) {
      frames.notice("using one worker: under a VIEW, the states that TLC keeps depend on timing.");
      return 1;
    }
    if (!model.reached.random().isEmpty()) {
      frames.notice("using one worker: with random operators, the graph would depend on timing.");
      return 1;
    }
    return request.getWorkers();
  }
}
