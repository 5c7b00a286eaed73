package tlacover.tree;

import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import tla2sany.semantic.ASTConstants;
import tla2sany.semantic.OpDeclNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.SymbolNode;
import tla2sany.semantic.ThmOrAssumpDefNode;
import tlacover.label.Signature;
import tlacover.proto.Stream.ConfigOverride;
import tlacover.reach.Overrides;
import tlacover.reach.Reach;
import tlacover.reach.Reached;
import tlc2.tool.impl.ModelConfig;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.util.Vect;

/** Exports the part of SANY's checked tree that a config leads to, for the command's own evaluator. */
public final class TreeWriter {
  private static final int VERSION = 1;

  private final ObservedTool tool;
  private final Overrides overrides;
  private final Reach reach;
  private final Nodes nodes = new Nodes(this::number);
  private final List<SymbolNode> symbols = new ArrayList<>();
  private final Map<SymbolNode, Integer> numbers = new IdentityHashMap<>();

  public TreeWriter(ObservedTool tool, Overrides overrides, Reach reach) {
    this.tool = tool;
    this.overrides = overrides;
    this.reach = reach;
  }

  /** With {@code keysFirst}, this TLC orders functions by all their keys before any value. */
  public String write(List<OpDeclNode> variables, Collection<OpDefNode> observed,
      Collection<OpDeclNode> constants, List<Signature> actions, Marks marks, boolean keysFirst) {
    ModelConfig config = tool.getModelConfig();
    List<Integer> assumptions = new ArrayList<>();
    SemanticNode[] assumed = tool.getAssumptions();
    for (int i = 0; i < assumed.length; i++) {
      if (!tool.getAssumptionIsAxiom()[i]) {
        assumptions.add(nodes.of(assumed[i]));
      }
    }
    Json tree = new Json().number("version", VERSION).flag("keysFirst", keysFirst)
        .list("variables", numbers(variables)).list("observed", numbers(observed))
        .list("constants", numbers(constants))
        .list("assumptions", assumptions).flag("deadlock", config.getCheckDeadlock())
        .number("init", named(config.getInit())).number("next", named(config.getNext()))
        .number("specification", named(config.getSpec())).number("view", named(config.getView()))
        .list("invariants", named(config.getInvariants())).list("properties", named(config.getProperties()))
        .list("constraints", named(config.getConstraints()))
        .list("actionConstraints", named(config.getActionConstraints()));
    addMarks(tree, "internal", marks.internal);
    addMarks(tree, "environment", marks.environment);
    if (!marks.reached.isEmpty()) {
      tree.list("reached", numbers(marks.reached));
    }
    List<Json> catalog = new ArrayList<>();
    for (Signature action : actions) {
      catalog.add(new Json().text("name", action.name)
          .number("symbol", action.symbol == null ? 0 : number(action.symbol))
          .list("picks", numbers(action.pickSymbols())));
    }
    // Describing one symbol can add others.
    List<Json> described = new ArrayList<>();
    while (described.size() < symbols.size()) {
      described.add(describe(symbols.get(described.size())));
    }
    List<String> texts = new ArrayList<>();
    nodes.texts.values().forEach(text -> texts.add(Json.quote(text)));
    return tree.list("actions", catalog).list("texts", texts).list("symbols", described)
        .list("nodes", nodes.all).toString();
  }

  private void addMarks(Json tree, String key, Map<String, OpDefNode> marks) {
    List<Json> described = new ArrayList<>();
    marks.forEach((name, symbol) -> described.add(new Json().text("name", name).number("symbol", number(symbol))));
    if (!described.isEmpty()) {
      tree.list(key, described);
    }
  }

  private Json describe(SymbolNode symbol) {
    Json json = new Json().text("name", symbol.getName().toString());
    ConfigOverride override = overrides.of(symbol);
    if (override != null) {
      OpDefNode replacement = overrides.definitionOf(override.getReplacement());
      return replacement != null
          ? json.text("kind", "replaced").number("replacement", number(replacement))
          : json.text("kind", "value").number("body", nodes.ofValue(tool.resolve(symbol, Context.Empty)));
    }
    if (symbol instanceof ThmOrAssumpDefNode) {
      ThmOrAssumpDefNode theorem = (ThmOrAssumpDefNode) symbol;
      return json.text("kind", "definition").number("body", nodes.of(theorem.getBody()))
          .list("params", theorem.getParams() == null ? List.of() : nodes.names(theorem.getParams()));
    }
    if (symbol.getKind() == ASTConstants.BuiltInKind) {
      return json.text("kind", "builtin");
    }
    if (!(symbol instanceof OpDefNode) || ((OpDefNode) symbol).getBody() == null) {
      return json.text("kind", "name");
    }
    OpDefNode definition = (OpDefNode) symbol;
    return json.text("kind", "definition").text("origin", Reached.origin(definition.getSource()))
        .flag("java", reach.isJava(definition)).list("params", nodes.names(definition.getParams()))
        .number("body", nodes.of(definition.getBody()));
  }

  private int named(String name) {
    return name.isEmpty() ? 0 : number(overrides.symbolOf(name));
  }

  private List<Integer> named(Vect<?> names) {
    List<Integer> numbered = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      numbered.add(named(names.elementAt(i).toString()));
    }
    return numbered;
  }

  private List<Integer> numbers(Collection<? extends SymbolNode> some) {
    List<Integer> numbered = new ArrayList<>();
    some.forEach(symbol -> numbered.add(number(symbol)));
    return numbered;
  }

  /** Symbols count from 1. */
  private int number(SymbolNode symbol) {
    return symbol == null ? 0 : numbers.computeIfAbsent(symbol, added -> {
      symbols.add(added);
      return symbols.size();
    });
  }
}
