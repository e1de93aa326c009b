package program

import "slices"

// Switches returns, by name, those of the constants that are truth values and
// the same for all of some groups of neurons, given the parameters of each group.
func (p *Program) Switches(groups ...[][]float64) map[string]bool {
	switches := map[string]bool{}
	for _, c := range p.Constants {
		if !c.Switch {
			continue
		}
		var values []float64
		for _, parameters := range groups {
			values = append(values, p.Setup.Evaluate(parameters, c.Value)[0]...)
		}
		if slices.Min(values) == slices.Max(values) {
			switches[c.Name] = values[0] != 0
		}
	}
	return switches
}

// Specialize returns the program with some switches set, and without all that
// then has no effect: operations, constants, and state that is never touched.
func (p *Program) Specialize(switches map[string]bool) *Program {
	q := *p
	q.rewrite(nil, func(b *Builder, op Op) Ref {
		if op.Kind == Stored {
			if on, ok := switches[p.Constants[op.N].Name]; ok && on {
				return b.Number(1)
			} else if ok {
				return b.Number(0)
			}
		}
		if op.Kind == Store {
			if from := b.List[op.Args[0]]; from.Kind == State && p.State[from.N].Declaration == op.Into {
				return op.Args[0]
			}
		}
		return b.Add(op)
	})
	return q.prune()
}

func (p *Program) prune() *Program {
	roots := []Ref{p.Fires}
	for i, v := range p.State {
		if op := p.Step[v.Next]; i == 0 || op.Kind != State || op.N != i {
			roots = append(roots, v.Next)
		}
	}
	needed := p.Step.Needs(roots...)
	constants, state := map[int]int{}, map[int]int{}
	for i, op := range p.Step {
		if needed[i] && op.Kind == Stored {
			constants[op.N] = 0
		}
	}
	for i, v := range p.State {
		if needed[v.Next] {
			state[i] = 0
		}
	}
	p.Constants, p.State = keep(p.Constants, constants), keep(p.State, state)
	p.rewrite(needed, func(b *Builder, op Op) Ref {
		switch op.Kind {
		case Stored:
			op.N = constants[op.N]
		case State:
			op.N = state[op.N]
		}
		return b.Add(op)
	})
	return p
}

// keep returns the items whose index is a key of moved, and sets that to their new index.
func keep[T any](items []T, moved map[int]int) (kept []T) {
	for i, item := range items {
		if _, ok := moved[i]; ok {
			moved[i], kept = len(kept), append(kept, item)
		}
	}
	return kept
}

// rewrite replaces the step by what add makes of each operation, or of each that
// is needed if that is not nil.
func (p *Program) rewrite(needed []bool, add func(b *Builder, op Op) Ref) {
	var b Builder
	moved := make([]Ref, len(p.Step))
	for i, op := range p.Step {
		if needed != nil && !needed[i] {
			continue
		}
		op.Args, b.At = slices.Clone(op.Args), op.At
		for k, arg := range op.Args {
			op.Args[k] = moved[arg]
		}
		moved[i] = add(&b, op)
	}
	p.Step, p.Fires, p.State = b.List, moved[p.Fires], slices.Clone(p.State)
	for i := range p.State {
		p.State[i].Next = moved[p.State[i].Next]
	}
}
