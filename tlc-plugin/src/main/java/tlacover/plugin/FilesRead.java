package tlacover.plugin;

import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tlacover.proto.Stream.Verdict;
import util.FilenameToStream;
import util.SimpleFilenameToStream;

/** Finds the modules and data files that TLC reads beyond those that the command gave it. */
final class FilesRead {
  private static final String STANDARD_MODULES = "tla2sany/StandardModules/";
  /** What the JVM reads for itself, beside its own folder. */
  private static final List<String> SYSTEM =
      List.of("/dev", "/proc", "/sys", "/etc/localtime", "/etc/timezone", "/usr/share/zoneinfo");

  private final Path folder = Path.of("").toAbsolutePath();
  private final List<Path> given = new ArrayList<>();
  private final Set<Path> read = new TreeSet<>();
  private final Set<String> untracked = new TreeSet<>();
  private FileEvents events;

  FilesRead(boolean watchesData) throws IOException {
    given.add(folder);
    given.add(Path.of(System.getProperty("java.home")));
    SYSTEM.forEach(path -> given.add(Path.of(path)));
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      // The command's entries are links in the folder.
      if (Path.of(entry).toAbsolutePath().startsWith(folder) && Files.exists(Path.of(entry))) {
        given.add(Path.of(entry).toRealPath());
      }
    }
    if (watchesData) {
      try {
        events = new FileEvents();
      } catch (IllegalStateException | LinkageError e) {
        untracked.add("data files, since this Java has no Flight Recorder");
      }
    }
  }

  /** Returns TLC's own search for modules, which an option of the JVM can send anywhere. */
  FilenameToStream resolver() {
    return new SimpleFilenameToStream() {
      @Override
      public File resolve(String name, boolean isModule) {
        File file = super.resolve(name, isModule);
        if (file != null && file.exists()) {
          noteModule(file);
        }
        return file;
      }
    };
  }

  private synchronized void noteModule(File file) {
    read.add(file.toPath().toAbsolutePath().normalize());
    if (Files.exists(folder.resolve(file.getName()))) {
      return;
    }
    // TLC copies a module out of the class path, so the file does not show where it came from.
    for (String name : List.of(STANDARD_MODULES + file.getName(), file.getName())) {
      URL url = FilesRead.class.getClassLoader().getResource(name);
      try {
        if (url != null) {
          boolean isInJar = url.getProtocol().equals("jar");
          read.add(Path.of((isInJar ? ((JarURLConnection) url.openConnection()).getJarFileURL() : url).toURI()));
          return;
        }
      } catch (IOException | URISyntaxException | IllegalArgumentException e) {
        untracked.add(url.toString());
      }
    }
  }

  synchronized void addTo(Verdict.Builder verdict) throws IOException {
    Set<Path> written = new TreeSet<>();
    if (events != null) {
      events.finish(read::add, written::add);
      addLinkedFilesOfJava();
    }
    for (Path path : read) {
      if (given.stream().anyMatch(path::startsWith)) {
        continue;
      }
      if (written.contains(path)) {
        untracked.add(path.getFileName() + ", which the spec also writes");
      } else {
        verdict.addFiles(path.toString());
      }
    }
    verdict.addAllUntracked(untracked);
  }

  /** Debian keeps the JDK's settings under /etc, and links to them. */
  private void addLinkedFilesOfJava() throws IOException {
    Path home = Path.of(System.getProperty("java.home")).toRealPath();
    given.add(home);
    try (Stream<Path> paths = Files.walk(home)) {
      for (Path link : paths.filter(Files::isSymbolicLink).filter(Files::exists).collect(Collectors.toList())) {
        given.add(link.toRealPath());
      }
    }
  }
}
