package tlacover.plugin;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import tlacover.proto.Stream.Frame;
import tlacover.proto.Stream.Request;

/** The plugin's entry point. It names no class of TLC, so it starts with any jar. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws IOException {
    FrameWriter frames = new FrameWriter(new FileOutputStream(FileDescriptor.out));
    Request request = Request.parseDelimitedFrom(System.in);
    haltWhenOrphaned();
    Thread.setDefaultUncaughtExceptionHandler((thread, error) -> frames.refuse(explain(error)));
    try {
      frames.finish(Frame.newBuilder().setVerdict(new ModelRun(request, frames).run()));
    } catch (Exception | LinkageError e) {
      frames.refuse(explain(e));
    }
  }

  private static String explain(Throwable error) {
    if (error instanceof Refusal) {
      return error.getMessage();
    }
    if (error instanceof LinkageError || error instanceof ReflectiveOperationException) {
      return "this TLC jar cannot be used (" + error + "). " + TlcLine.SUPPORTED;
    }
    return "TLC stopped: " + (error.getMessage() == null ? error : error.getMessage());
  }

  /** The command holds standard input open for as long as it lives. */
  private static void haltWhenOrphaned() {
    Thread watcher = new Thread(() -> {
      try {
        System.in.transferTo(OutputStream.nullOutputStream());
      } catch (IOException e) {
        Runtime.getRuntime().halt(1);
      }
      Runtime.getRuntime().halt(1);
    });
    watcher.setDaemon(true);
    watcher.start();
  }
}
