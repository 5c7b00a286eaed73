package tlc2.tool.impl;

import java.util.LinkedHashSet;
import java.util.Set;
import tla2sany.semantic.OpApplNode;
import tla2sany.semantic.SemanticNode;
import tlc2.tool.Action;
import tlc2.tool.TLCState;
import tlc2.tool.impl.ObservedTool.Observer;
import tlc2.util.Context;
import tlc2.value.impl.Value;

/** Gathers the ways through one conjunct of a step whose target is known, and takes none of them. */
final class Probe implements Observer {
  /** What a probe and those made from it have met. */
  static final class Findings {
    final Set<Observer> ways = new LinkedHashSet<>();
    /** The first error in a branch, or null. */
    RuntimeException error;
  }

  private final Observer observer;
  private final Findings findings;

  Probe(Observer observer, Findings findings) {
    this.observer = observer;
    this.findings = findings;
  }

  void fail(RuntimeException error) {
    if (findings.error == null) {
      findings.error = error;
    }
  }

  @Override
  public Probe enter(SemanticNode formula, Context context) {
    Observer inner = observer.enter(formula, context);
    return inner == observer ? this : new Probe(inner, findings);
  }

  @Override
  public Value[] fixArguments(OpApplNode application, TLCState source, TLCState target) {
    return observer.fixArguments(application, source, target);
  }

  @Override
  public Object addElement(TLCState source, Action action, TLCState target) {
    findings.ways.add(observer);
    return this;
  }

  @Override
  public Object addElement(TLCState state) {
    throw new UnsupportedOperationException("a probe takes steps, not states");
  }
}
