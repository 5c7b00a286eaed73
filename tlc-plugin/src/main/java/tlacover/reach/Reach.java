package tlacover.reach;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import tla2sany.semantic.APSubstInNode;
import tla2sany.semantic.ExprNode;
import tla2sany.semantic.LabelNode;
import tla2sany.semantic.LetInNode;
import tla2sany.semantic.NumeralNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpArgNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tla2sany.semantic.StringNode;
import tla2sany.semantic.Subst;
import tla2sany.semantic.SubstInNode;
import tla2sany.semantic.SymbolNode;
import tla2sany.semantic.ThmOrAssumpDefNode;
import tlacover.proto.Stream.ConfigOverride;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.IValue;
import tlc2.value.impl.IntValue;
import tlc2.value.impl.LazyValue;
import tlc2.value.impl.StringValue;

/** Finds the definitions that TLC may evaluate for an expression, by looking names up as TLC does. */
public final class Reach {
  private final ObservedTool tool;
  private final Overrides overrides;

  public Reach(ObservedTool tool, Overrides overrides) {
    this.tool = tool;
    this.overrides = overrides;
  }

  /** Starts from the assumptions, and from the root module's definitions of these names. */
  public Reached fromConfig(List<String> names) {
    Walk walk = new Walk();
    for (String name : names) {
      walk.enter(overrides.definitionOf(name), "");
    }
    for (SemanticNode assumption : tool.getAssumptions()) {
      walk.read(assumption, Context.Empty, "");
    }
    return walk.reached;
  }

  public Reached from(SemanticNode expression, Context context) {
    Walk walk = new Walk();
    walk.read(expression, context, "");
    return walk.reached;
  }

  /** TLC keeps a Java override with the definition's body, as it does a literal's value and, in 1.8, a constraint's name. */
  public boolean isJava(OpDefNode definition) {
    ExprNode body = definition.getSource().getBody();
    Object kept = body.getToolObject(tool.getId());
    return kept instanceof IValue && !isValueOf(body, kept) && overrides.inModule(definition) == null;
  }

  private static boolean isValueOf(ExprNode literal, Object value) {
    if (literal instanceof NumeralNode && value instanceof IntValue) {
      return ((NumeralNode) literal).val() == ((IntValue) value).val;
    }
    return literal instanceof StringNode && value instanceof StringValue
        && ((StringNode) literal).getRep().equals(((StringValue) value).val);
  }

  /** Throughout, {@code instance} is the way here through named instances, such as "A!B!". */
  private final class Walk {
    final Reached reached = new Reached();
    private final Set<OpDefNode> local = new HashSet<>();
    private final Set<String> entered = new HashSet<>();

    void read(SemanticNode node, Context context, String instance) {
      if (node instanceof OpApplNode) {
        OpApplNode application = (OpApplNode) node;
        lookUp(application.getOperator(), context, instance);
        for (SemanticNode argument : application.getArgs()) {
          read(argument, context, instance);
        }
        for (SemanticNode bound : application.getBdedQuantBounds()) {
          read(bound, context, instance);
        }
      } else if (node instanceof OpArgNode) {
        lookUp(((OpArgNode) node).getOp(), context, instance);
      } else if (node instanceof LetInNode) {
        local.addAll(List.of(((LetInNode) node).getLets()));
        read(((LetInNode) node).getBody(), context, instance);
      } else if (node instanceof LabelNode) {
        read(((LabelNode) node).getBody(), context, instance);
      } else if (node instanceof SubstInNode) {
        read(((SubstInNode) node).getSubsts(), context, instance);
        read(((SubstInNode) node).getBody(), context, instance);
      } else if (node instanceof APSubstInNode) {
        read(((APSubstInNode) node).getSubsts(), context, instance);
        read(((APSubstInNode) node).getBody(), context, instance);
      }
    }

    private void read(Subst[] substitutions, Context context, String instance) {
      for (Subst substitution : substitutions) {
        read(substitution.getExpr(), context, instance);
      }
    }

    private void lookUp(SymbolNode symbol, Context context, String instance) {
      Object bound = context.lookup(symbol);
      ConfigOverride override = overrides.of(symbol);
      if (bound instanceof LazyValue) {
        read(((LazyValue) bound).expr, ((LazyValue) bound).con, instance);
      } else if (bound instanceof OpDefNode) {
        enter((OpDefNode) bound, context, instance);
      } else if (override != null) {
        enter(overrides.definitionOf(override.getReplacement()), "");
      } else if (symbol instanceof OpDefNode) {
        enter((OpDefNode) symbol, context, instance);
      } else if (symbol instanceof ThmOrAssumpDefNode && entered.add(instance + symbol.myUID)) {
        read(((ThmOrAssumpDefNode) symbol).getBody(), context, instance);
      }
    }

    void enter(OpDefNode definition, String instance) {
      enter(definition, Context.Empty, instance);
    }

    /** A definition is null where the config gives a value, and built-in ones have no body. */
    private void enter(OpDefNode definition, Context context, String instance) {
      if (definition == null || definition.getBody() == null || !entered.add(instance + definition.myUID)) {
        return;
      }
      if (isJava(definition)) {
        reached.addJava(definition.getSource());
        return;
      }
      String name = instance + definition.getName();
      if (!local.contains(definition)) {
        reached.add(name, definition);
      }
      ExprNode body = definition.getBody();
      if (body instanceof SubstInNode) {
        // What is substituted is written outside the instance.
        read(((SubstInNode) body).getSubsts(), context, instance);
        body = ((SubstInNode) body).getBody();
      }
      read(body, context, name.substring(0, name.lastIndexOf('!') + 1));
    }
  }
}
