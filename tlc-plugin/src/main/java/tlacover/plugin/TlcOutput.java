package tlacover.plugin;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tlacover.proto.Stream.Message;

/** Splits what TLC prints in its tool mode into messages. */
final class TlcOutput extends OutputStream {
  private static final Pattern START = Pattern.compile("@!@!@STARTMSG (\\d+):(\\d+) @!@!@");
  private static final String END = "@!@!@ENDMSG";
  private static final int ERROR = 1;
  private static final int BUG = 2;
  private static final int WARNING = 3;

  private final Consumer<Message> listener;
  private final ByteArrayOutputStream line = new ByteArrayOutputStream();
  private final StringBuilder text = new StringBuilder();
  private Message.Builder open;
  private int depth;

  TlcOutput(Consumer<Message> listener) {
    this.listener = listener;
  }

  @Override
  public synchronized void write(int b) {
    if (b == '\n') {
      accept(line.toString(StandardCharsets.UTF_8));
      line.reset();
    } else {
      line.write(b);
    }
  }

  private void accept(String content) {
    Matcher start = START.matcher(content);
    if (start.find()) {
      // An error's text may quote another message, markers and all.
      if (depth++ == 0) {
        int severity = Integer.parseInt(start.group(2));
        open = Message.newBuilder()
            .setCode(Integer.parseInt(start.group(1)))
            .setError(severity == ERROR || severity == BUG)
            .setWarning(severity == WARNING);
      } else {
        text.append(content, 0, start.start());
      }
    } else if (depth == 0) {
      listener.accept(Message.newBuilder().setText(content).build());
    } else if (!content.contains(END)) {
      text.append(content).append('\n');
    } else if (--depth == 0) {
      listener.accept(open.setText(text.toString().strip()).build());
      text.setLength(0);
    }
  }
}
