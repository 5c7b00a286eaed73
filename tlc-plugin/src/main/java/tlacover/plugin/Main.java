package tlacover.plugin;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import tlacover.proto.Stream.Frame;
import tlacover.proto.Stream.Question;
import tlacover.proto.Stream.Request;

/** The plugin's entry point. It names no class of TLC, so it starts with any jar. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws IOException {
    FrameWriter frames = new FrameWriter(new FileOutputStream(FileDescriptor.out));
    Request request = Request.parseDelimitedFrom(System.in);
    BlockingQueue<Question> questions = readQuestions();
    Thread.setDefaultUncaughtExceptionHandler((thread, error) -> frames.refuse(explain(error)));
    try {
      ModelRun run = new ModelRun(request, frames);
      Frame.Builder verdict = Frame.newBuilder().setVerdict(run.run());
      if (!request.getParseOnly() || !verdict.getVerdict().getPassed()) {
        frames.finish(verdict);
      }
      frames.send(verdict);
      Auditor auditor = run.auditor();
      while (true) {
        frames.send(Frame.newBuilder().setAnswer(auditor.answer(questions.take())));
      }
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

  /** The command holds standard input open for as long as it lives, so the JVM halts at its end. */
  private static BlockingQueue<Question> readQuestions() {
    BlockingQueue<Question> questions = new LinkedBlockingQueue<>();
    Thread watcher = new Thread(() -> {
      try {
        for (Question next; (next = Question.parseDelimitedFrom(System.in)) != null; ) {
          questions.add(next);
        }
      } catch (IOException e) {
        Runtime.getRuntime().halt(1);
      }
      Runtime.getRuntime().halt(1);
    });
    watcher.setDaemon(true);
    watcher.start();
    return questions;
  }
}
