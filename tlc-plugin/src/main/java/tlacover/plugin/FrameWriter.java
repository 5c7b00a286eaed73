package tlacover.plugin;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import tlacover.proto.Stream.Frame;

/** Sends frames to the command, from any thread. */
final class FrameWriter {
  private final OutputStream out;

  FrameWriter(OutputStream out) {
    this.out = new BufferedOutputStream(out, 1 << 17);
  }

  synchronized void send(Frame.Builder frame) {
    try {
      frame.build().writeDelimitedTo(out);
      out.flush();
    } catch (IOException e) {
      // Nobody is left to tell.
      Runtime.getRuntime().halt(1);
    }
  }

  void notice(String text) {
    send(Frame.newBuilder().setNotice(text));
  }

  /** Sends the last frame and ends the JVM, which TLC's threads would keep alive. */
  synchronized void finish(Frame.Builder frame) {
    send(frame);
    Runtime.getRuntime().halt(0);
  }

  /** Ends the run with a message that names a cause and its fix. */
  void refuse(String reason) {
    finish(Frame.newBuilder().setRefusal(reason));
  }
}
