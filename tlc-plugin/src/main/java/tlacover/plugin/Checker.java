package tlacover.plugin;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import tlc2.tool.ModelChecker;
import tlc2.tool.TLCState;
import tlc2.tool.fp.FPSet;
import tlc2.tool.impl.ObservedTool;
import tlc2.tool.queue.MemStateQueue;
import tlc2.util.IStateWriter;

/** TLC's model checker, with access to what it keeps for its subclasses. */
final class Checker extends ModelChecker {
  Checker(ObservedTool tool, String directory, IStateWriter writer, FPSet fingerprints)
      throws IOException, InterruptedException, ExecutionException {
    super(tool, directory, writer, tool.getModelConfig().getCheckDeadlock(), null,
        CompletableFuture.completedFuture(fingerprints), System.currentTimeMillis());
  }

  /** Replaces the disk queue, which keeps only the low byte of each character. */
  void queueInMemory(ObservedTool tool) throws ReflectiveOperationException {
    theStateQueue = new MemStateQueue(metadir);
    // Each worker has kept the old queue.
    for (int i = 0; i < workers.length; i++) {
      workers[i] = trace.addWorker(TlcLine.newWorker(i, this, tool, metadir));
    }
  }

  /** Returns the state in which TLC found an error, or null. */
  TLCState failedState() {
    return errState;
  }
}
