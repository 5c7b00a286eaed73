package tlacover.reach;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpDefNode;
import tlacover.community.OverrideIndex;

/** The definitions that an evaluation may come to, and what is known of those in TLC's libraries. */
public final class Reached {
  /** Their Java overrides give the same result for the same arguments. */
  private static final Set<String> PURE_MODULES = Set.of("Naturals", "Integers", "Reals", "Sequences",
      "FiniteSets", "Bags", "TLC", "BagsExt", "Bitwise", "Combinatorics", "DyadicRationals",
      "FiniteSetsExt", "Functions", "Graphs", "SequencesExt", "UndirectedGraphs", "VectorClocks",
      "TlacoverBagsExt", "TlacoverBitwise", "TlacoverFiniteSetsExt", "TlacoverFolds", "TlacoverSequencesExt");
  private static final Set<String> RANDOM = Set.of("TLC!RandomElement", "TLC!JavaTime",
      "Randomization!RandomSubset", "Randomization!RandomSetOfSubsets", "Randomization!RandomSubsetSet");
  private static final String REGISTER = "TLC!TLCGet";
  private static final Set<String> OUTSIDE = Set.of("IOUtils!IOEnv", "IOUtils!IOExec", "IOUtils!IOEnvExec",
      "IOUtils!IOExecTemplate", "IOUtils!IOEnvExecTemplate");
  /** Without Java, these are TRUE whatever they were to read or check. */
  private static final Set<String> ALWAYS_TRUE = Set.of("CSV!CSVRead", "Statistics!ChiSquare");
  /** Without Java, these and those that read from outside do nothing or fail. */
  private static final Set<String> PLACEHOLDERS = Set.of("CSV!CSVRecords", "CSV!CSVWrite",
      "CSV!CSVWriteRecord", "GraphViz!DotDiGraph", "IOUtils!Deserialize", "IOUtils!IODeserialize",
      "IOUtils!IOSerialize", "IOUtils!Serialize", "IOUtils!atoi", "Json!JsonDeserialize",
      "Json!JsonSerialize", "Json!ndJsonDeserialize", "Json!ndJsonSerialize", "SVG!NodeOfRingNetwork",
      "SVG!NodesOfDirectedMultiGraph", "SVG!SVGElemToString");

  /** A definition whose body is evaluated. */
  static final class Entry {
    /** Its name from the root module, such as A!Stops. */
    final String name;
    final OpDefNode definition;

    Entry(String name, OpDefNode definition) {
      this.name = name;
      this.definition = definition;
    }
  }

  final List<Entry> entries = new ArrayList<>();
  /** As Module!Name. */
  private final Set<String> inJava = new TreeSet<>();

  void add(String name, OpDefNode definition) {
    entries.add(new Entry(name, definition));
  }

  void addJava(OpDefNode source) {
    inJava.add(origin(source));
  }

  /** Returns the operators that draw on chance or the clock. */
  public List<String> random() {
    return namesInJava(RANDOM::contains);
  }

  /** Returns the operators that read the environment or run a command. */
  public List<String> outside() {
    return namesInJava(OUTSIDE::contains);
  }

  /** Tells whether two evaluations in one state can differ. */
  public boolean mayVary() {
    return inJava.stream().anyMatch(operator -> RANDOM.contains(operator) || operator.equals(REGISTER)
        || !PURE_MODULES.contains(operator.substring(0, operator.indexOf('!'))));
  }

  /** Gives a notice for each operator that lacks its Java override, and returns a refusal or null. */
  public String placeholders(Consumer<String> notice) {
    Set<String> origins = new TreeSet<>();
    entries.forEach(entry -> origins.add(origin(entry.definition.getSource())));
    for (String operator : origins) {
      String text = operator + " is only a placeholder without its Java override. Give the Community"
          + " Modules' jar with --lib, and tla2tools.jar of the 1.8 line with --tlc.";
      if (ALWAYS_TRUE.contains(operator)) {
        return text;
      }
      if (PLACEHOLDERS.contains(operator) || OUTSIDE.contains(operator)) {
        notice.accept(text);
      } else if (OverrideIndex.isUnmatched(operator)) {
        notice.accept(operator + " is evaluated as it is written, and the Community Modules' Java override of"
            + " that name may give another value. If you mean the override, give their jar with --lib in place of"
            + " this module, and tla2tools.jar of the 1.8 line with --tlc.");
      }
    }
    return null;
  }

  private List<String> namesInJava(Predicate<String> isWanted) {
    return inJava.stream()
        .filter(isWanted)
        .map(operator -> operator.substring(operator.indexOf('!') + 1))
        .collect(Collectors.toList());
  }

  static String moduleOf(OpDefNode source) {
    ModuleNode module = source.getOriginallyDefinedInModuleNode();
    return module == null ? "" : module.getName().toString();
  }

  /** Returns Module!Name. */
  public static String origin(OpDefNode source) {
    return moduleOf(source) + "!" + source.getName();
  }
}
