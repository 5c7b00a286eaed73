package tlacover.plugin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;

/** Sees every file that Java code reads or writes, whichever override does it, through the Flight Recorder. */
final class FileEvents {
  private static final String READ = "jdk.FileRead";
  private static final String WRITE = "jdk.FileWrite";
  private static final String LOSS = "jdk.DataLoss";

  private final Recording recording = new Recording();

  FileEvents() {
    for (String event : List.of(READ, WRITE)) {
      recording.enable(event).withoutStackTrace().withoutThreshold().with("throttle", "off");
    }
    recording.enable(LOSS);
    recording.start();
  }

  /** Ends the recording, and gives each file's absolute path once or more. */
  void finish(Consumer<Path> onRead, Consumer<Path> onWrite) throws IOException {
    Path file = Path.of("files.jfr");
    recording.stop();
    recording.dump(file);
    try (RecordingFile events = new RecordingFile(file)) {
      while (events.hasMoreEvents()) {
        RecordedEvent event = events.readEvent();
        String type = event.getEventType().getName();
        if (type.equals(LOSS)) {
          throw new IOException("Java lost track of the files that the spec reads; run it again");
        }
        // A standard stream has no path.
        String path = type.equals(READ) || type.equals(WRITE) ? event.getString("path") : null;
        if (path != null) {
          (type.equals(READ) ? onRead : onWrite).accept(Path.of(path).toAbsolutePath().normalize());
        }
      }
    }
  }
}
