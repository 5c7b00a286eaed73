package tlacover.label;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import tla2sany.semantic.ExprOrOpArgNode;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.OpDefNode;
import tla2sany.semantic.SemanticNode;
import tlacover.label.NamingRule.Phase;
import tlacover.label.Signature.Slot;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.Context;
import tlc2.value.impl.StringValue;
import tlc2.value.impl.TupleValue;
import tlc2.value.impl.Value;

/** What the evaluation of Next has passed on its way to a successor: the action and its picks. */
public final class Trail implements ObservedTool.Observer {
  /** Stands for an argument that the step never used and that cannot be evaluated. */
  private static final String UNDEFINED = "<undefined>";

  /** One application of an action's operator. */
  static final class Call {
    final Signature signature;
    final OpApplNode application;
    final Context context;
    /** Whether the arguments are the same in every state. */
    boolean isConstant;
    /** By position, the arguments that were evaluated on entry. Null if none was. */
    Value[] fixed;
    int label = -1;

    Call(Signature signature, OpApplNode application, Context context) {
      this.signature = signature;
      this.application = application;
      this.context = context;
    }
  }

  /** The bindings of one \E, and those before it. */
  private static final class Picked {
    final SemanticNode body;
    final Context context;
    final Picked earlier;

    Picked(SemanticNode body, Context context, Picked earlier) {
      this.body = body;
      this.context = context;
      this.earlier = earlier;
    }
  }

  final Call call;
  private final Successors owner;
  private final Phase phase;
  private final Picked picked;

  Trail(Successors owner) {
    this(owner, owner.catalog.firstPhase, new Call(owner.catalog.next, null, null), null);
  }

  private Trail(Successors owner, Phase phase, Call call, Picked picked) {
    this.owner = owner;
    this.phase = phase;
    this.call = call;
    this.picked = picked;
  }

  @Override
  public Trail enter(SemanticNode formula, Context context) {
    Picked picks = call.signature.isPick(formula) ? new Picked(formula, context, picked) : picked;
    Phase after = phase;
    if (phase != Phase.SETTLED) {
      NamingRule rule = owner.catalog.rule;
      OpDefNode named = rule.named(phase, formula, context);
      if (named != null) {
        OpApplNode application = (OpApplNode) formula;
        Signature signature = owner.catalog.signature(application, named, context);
        Call entered = new Call(signature, application, context);
        return new Trail(owner, rule.within(phase, application, named), entered, null);
      }
      after = rule.past(phase, formula, context);
    }
    return after == phase && picks == picked ? this : new Trail(owner, after, call, picks);
  }

  @Override
  public Value[] fixArguments(OpApplNode application, TLCState source, TLCState target) {
    if (application != call.application) {
      return null;
    }
    ExprOrOpArgNode[] arguments = application.getArgs();
    for (int i = 0; i < arguments.length; i++) {
      if (owner.catalog.arguments.isFixedOnEntry(arguments[i])) {
        call.fixed = call.fixed == null ? new Value[arguments.length] : call.fixed;
        call.fixed[i] = evaluate(i, source, target);
      }
    }
    return call.fixed;
  }

  @Override
  public Object addElement(TLCState source, Action action, TLCState target) {
    owner.receiver.accept(this, action, source, target);
    return this;
  }

  @Override
  public Object addElement(TLCState state) {
    throw new UnsupportedOperationException("a trail takes steps, not states");
  }

  public Signature signature() {
    return call.signature;
  }

  /** Returns the number given to {@link #remember}, if the label must be the same, or -1. */
  public int rememberedLabel() {
    return picked == null ? call.label : -1;
  }

  public void remember(int label) {
    if (call.isConstant && picked == null) {
      call.label = label;
    }
  }

  /** Returns the arguments, then for each pick the sequence of the values that it took. */
  public List<Value> parameters(TLCState source, TLCState target) {
    List<Value> values = new ArrayList<>();
    for (Slot slot : call.signature.arguments) {
      values.add(argument(slot, source, target));
    }
    for (Slot slot : call.signature.picks) {
      List<Value> taken = new ArrayList<>();
      for (Picked p = picked; p != null; p = p.earlier) {
        if (p.body == slot.body) {
          taken.add((Value) p.context.lookup(slot.symbol));
        }
      }
      Collections.reverse(taken);
      values.add(new TupleValue(taken.toArray(new Value[0])));
    }
    return values;
  }

  /** Makes sure that the catalog describes this trail's action. */
  public void confirm() {
    owner.catalog.confirm(call.signature);
  }

  private Value argument(Slot slot, TLCState source, TLCState target) {
    Value value =
        call.fixed != null && call.fixed[slot.position] != null
            ? call.fixed[slot.position]
            : evaluate(slot.position, source, target);
    return value == null ? new StringValue(UNDEFINED) : value;
  }

  /** Returns null for an argument that has no value. */
  private Value evaluate(int position, TLCState source, TLCState target) {
    try {
      return owner.tool.evaluate(call.application.getArgs()[position], call.context, source, target);
    } catch (RuntimeException e) {
      // TLC evaluates arguments lazily, so Op(Head(q)) is a fine step while Op ignores an empty q.
      return null;
    }
  }
}
