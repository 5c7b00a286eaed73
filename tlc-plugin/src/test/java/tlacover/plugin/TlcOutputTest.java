package tlacover.plugin;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.junit.Test;
import tlacover.proto.Stream.Message;

public final class TlcOutputTest {
  @Test
  public void splitsMessagesAndUnwrapsQuotedOnes() throws IOException {
    List<Message> messages = new ArrayList<>();
    try (TlcOutput output = new TlcOutput(messages::add)) {
      output.write(String.join("\n",
          "printed",
          "@!@!@STARTMSG 1000:1 @!@!@",
          "outer: @!@!@STARTMSG 2154:0 @!@!@",
          "inner",
          "@!@!@ENDMSG 2154 @!@!@",
          "@!@!@ENDMSG 1000 @!@!@",
          "").getBytes(StandardCharsets.UTF_8));
    }
    assertEquals(
        List.of(
            Message.newBuilder().setText("printed").build(),
            Message.newBuilder().setCode(1000).setError(true).setText("outer: inner").build()),
        messages);
  }
}
