package tlacover.plugin;

import java.util.List;
import tlacover.label.Signature;
import tlc2.tool.TLCState;
import tlc2.value.impl.Value;

/** A state of a counterexample, with the label of the step that led to it, if that is known. */
final class Step {
  final TLCState state;
  Signature action;
  List<Value> parameters = List.of();

  Step(TLCState state) {
    this.state = state;
  }
}
