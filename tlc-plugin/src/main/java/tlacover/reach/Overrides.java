package tlacover.reach;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import tla2sany.semantic.ExprNode;
import tla2sany.semantic.ModuleNode;
import tla2sany.semantic.OpDeclNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SubstInNode;
import tla2sany.semantic.SymbolNode;
import tlacover.proto.Stream.ConfigOverride;
import tlc2.tool.impl.ObservedTool;

/**
 * The config's overrides, as TLC applies them: one with a module to a definition's body, and any
 * other to one symbol of the root module. TLC says nothing of those that miss their mark.
 */
public final class Overrides {
  private final List<ConfigOverride> all;
  private final ModuleNode root;
  private final Map<String, SymbolNode> rootSymbols = new HashMap<>();
  private final Map<ConfigOverride, SymbolNode> targets = new HashMap<>();
  private final Map<SymbolNode, ConfigOverride> bySymbol = new HashMap<>();
  private final Map<ExprNode, ConfigOverride> byBody = new HashMap<>();

  public Overrides(ObservedTool tool, List<ConfigOverride> all) {
    this.all = all;
    root = tool.getSpecProcessor().getRootModule();
    for (OpDeclNode constant : root.getConstantDecls()) {
      rootSymbols.put(constant.getName().toString(), constant);
    }
    for (OpDefNode definition : root.getOpDefs()) {
      rootSymbols.put(definition.getName().toString(), definition);
    }
    ModuleNode[] modules = tool.getSpecProcessor().getModuleTbl().getModuleNodes();
    for (ConfigOverride override : all) {
      SymbolNode target = override.getModule().isEmpty()
          ? rootSymbols.get(override.getName())
          : find(modules, override.getModule(), override.getName());
      if (target == null) {
        continue;
      }
      targets.put(override, target);
      if (override.getModule().isEmpty()) {
        bySymbol.merge(target, override, Overrides::winner);
      } else {
        byBody.merge(((OpDefNode) target).getBody(), override, Overrides::winner);
      }
    }
  }

  /** Returns the root module's constant or definition of a name, or null. */
  public SymbolNode symbolOf(String name) {
    return rootSymbols.get(name);
  }

  /** Returns the definition that TLC takes for a name in the config, or null if it takes a value. */
  public OpDefNode definitionOf(String name) {
    SymbolNode symbol = rootSymbols.get(name);
    ConfigOverride override = bySymbol.get(symbol);
    if (override != null) {
      // TLC has refused a replacement that is itself replaced.
      return definitionOf(override.getReplacement());
    }
    return symbol instanceof OpDefNode ? (OpDefNode) symbol : null;
  }

  /** Returns the override that a use of a symbol meets, or null. */
  public ConfigOverride of(SymbolNode symbol) {
    ConfigOverride direct = bySymbol.get(symbol);
    return direct == null && symbol instanceof OpDefNode ? inModule((OpDefNode) symbol) : direct;
  }

  ConfigOverride inModule(OpDefNode definition) {
    ExprNode body = definition.getBody();
    while (body instanceof SubstInNode && !byBody.containsKey(body)) {
      body = ((SubstInNode) body).getBody();
    }
    return byBody.get(body);
  }

  /** Returns a refusal if TLC would ignore an override, or null. One that cannot matter gets a notice. */
  public String ignored(Reached reached, Consumer<String> notice) {
    for (ConfigOverride override : all) {
      SymbolNode target = targets.get(override);
      String reason = target == null ? unknown(override, reached) : bypassed(override, target, reached);
      if (reason != null) {
        return override.getPlace() + ": TLC would ignore this override of " + override.getName() + reason;
      }
      if (target == null && !declaresModelValue(override)) {
        notice.accept(override.getName() + " is neither a constant nor a definition of " + root.getName()
            + ", so its value has no effect. (" + override.getPlace() + ")");
      }
    }
    return null;
  }

  private String bypassed(ConfigOverride override, SymbolNode target, Reached reached) {
    if (!(target instanceof OpDefNode)) {
      return null;
    }
    OpDefNode source = ((OpDefNode) target).getSource();
    for (Reached.Entry entry : reached.entries) {
      if (entry.definition.getSource() != source) {
        continue;
      }
      if (inModule(entry.definition) == override) {
        return " where the config itself names it. Leave out [" + override.getModule() + "].";
      }
      // Through an instance of another name, the old definition may be reached on purpose.
      if (entry.name.equals(override.getName()) || !override.getModule().isEmpty() && hasName(entry, override)) {
        return " within " + Reached.moduleOf(source) + " or a module that instantiates it. " + fix(override, source);
      }
    }
    return null;
  }

  private String unknown(ConfigOverride override, Reached reached) {
    for (Reached.Entry entry : reached.entries) {
      if (hasName(entry, override)) {
        return ", which is defined in " + Reached.moduleOf(entry.definition.getSource()) + ". "
            + fix(override, entry.definition.getSource());
      }
    }
    if (declaresModelValue(override)) {
      return null;
    }
    if (!override.getModule().isEmpty()) {
      return ", since the spec has no module " + override.getModule() + " that defines it. Correct the"
          + " names; an instance's constant is set with WITH.";
    }
    for (OpDeclNode variable : root.getVariableDecls()) {
      if (variable.getName().equals(override.getName())) {
        return ", which is a variable. Give it its value in the initial predicate.";
      }
    }
    return rootSymbols.entrySet().stream()
        .filter(named -> !bySymbol.containsKey(named.getValue()))
        .map(Map.Entry::getKey)
        .filter(name -> Spelling.isNear(name, override.getName()))
        .sorted()
        .findFirst()
        .map(name -> ", which the spec does not have. Write " + name + ", or remove it.")
        .orElse(null);
  }

  private static boolean hasName(Reached.Entry entry, ConfigOverride override) {
    return ("!" + entry.name).endsWith("!" + override.getName());
  }

  /** People write a = a for each model value, though TLC needs no such line. */
  private static boolean declaresModelValue(ConfigOverride override) {
    return override.getValue().equals(override.getName());
  }

  private static String fix(ConfigOverride override, OpDefNode source) {
    boolean isValue = override.getReplacement().isEmpty();
    return "To apply it everywhere, write " + source.getName() + (isValue ? " = [" : " <- [")
        + Reached.moduleOf(source) + "] " + (isValue ? override.getValue() : override.getReplacement());
  }

  /** TLC applies replacements after values. */
  private static ConfigOverride winner(ConfigOverride earlier, ConfigOverride later) {
    return later.getReplacement().isEmpty() && !earlier.getReplacement().isEmpty() ? earlier : later;
  }

  private static OpDefNode find(ModuleNode[] modules, String module, String name) {
    for (ModuleNode candidate : modules) {
      if (candidate.getName().equals(module)) {
        for (OpDefNode definition : candidate.getOpDefs()) {
          if (definition.getName().equals(name)) {
            return definition;
          }
        }
      }
    }
    return null;
  }
}
