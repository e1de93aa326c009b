package tape

import (
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
)

func mix(a, b, c int) int { return 3*a + 5*b + 7*c + 1 }

// randomProgram returns instructions that apply mix, among sources, and some results.
func randomProgram(below func(int) int) (program []Instruction[int], results []int) {
	program = make([]Instruction[int], 1+below(40))
	for i := 1; i < len(program); i++ {
		if below(4) > 0 {
			program[i].Do = Each(mix)
			for range below(4) {
				program[i].Args = append(program[i].Args, i-1-below(min(i, 6)))
			}
		}
	}
	for range 1 + below(4) {
		results = append(results, below(len(program)))
	}
	return program, results
}

// The reference keeps every value, so it shows whether a register is reused too soon.
func TestRandomProgramsMatchPlainEvaluation(t *testing.T) {
	s := rng.New(1)
	below := func(n int) int { return int(s.Below(uint32(n))) }
	for range 300 {
		program, results := randomProgram(below)
		tape := New(program, results)
		for _, n := range []int{3, Block, 0, 1, below(Block)} {
			want := make([][]int, len(program))
			for i, in := range program {
				want[i] = make([]int, n)
				first, slope := below(1000), below(2)
				for j := range n {
					var x [3]int
					for k, arg := range in.Args {
						x[k] = want[arg][j]
					}
					if want[i][j] = first + slope*j; in.Do != nil {
						want[i][j] = mix(x[0], x[1], x[2])
					}
				}
				if in.Do == nil {
					tape.Set(i, Compact(slices.Clone(want[i])))
				}
			}
			tape.Run(n)
			for r, i := range results {
				if !slices.Equal(tape.Result(r), want[i]) {
					t.Fatalf("%d elements: result %d is %v, want %v", n, r, tape.Result(r), want[i])
				}
			}
		}
	}
}

// chain returns a tape that applies do to a source again and again.
func chain(length int, do func(dst, a, b, c []int)) *Tape[int] {
	program := []Instruction[int]{{}}
	for i := range length {
		program = append(program, Instruction[int]{do, []int{i, i}})
	}
	return New(program, []int{length})
}

func TestAChainTakesOneRegisterAndNoAllocation(t *testing.T) {
	tape, source := chain(10, Each(func(a, b, _ int) int { return a + b })), []int{1, 2}
	tape.Set(0, source)
	if allocations := testing.AllocsPerRun(3, func() { tape.Run(2) }); allocations > 0 {
		t.Errorf("Run allocates %v times", allocations)
	}
	if got := tape.Result(0); !slices.Equal(got, []int{1024, 2048}) || !slices.Equal(source, []int{1, 2}) {
		t.Errorf("got %v, and the source is %v", got, source)
	}
	if registers := len(tape.slots) - tape.registers; registers != 1 {
		t.Errorf("%d registers", registers)
	}
}

func TestColumns(t *testing.T) {
	full, one := []int{4, 5, 6}, []int{9}
	for name, c := range map[string]struct{ got, want []int }{
		"At":               {[]int{At(full, 2), At(one, 2), At[int](nil, 2)}, []int{6, 9, 0}},
		"Part of many":     {Part(full, 1, 3), []int{5, 6}},
		"Part of one":      {Part(one, 1, 3), one},
		"Part of none":     {Part[int](nil, 1, 3), nil},
		"Compact, equal":   {Compact([]int{9, 9, 9}), one},
		"Compact, unequal": {Compact([]int{9, 9, 8}), []int{9, 9, 8}},
		"Compact, empty":   {Compact[int](nil), nil},
	} {
		if !slices.Equal(c.got, c.want) {
			t.Errorf("%s: got %v, want %v", name, c.got, c.want)
		}
	}
}

// BenchmarkRun shows what the tape itself adds to each instruction.
func BenchmarkRun(b *testing.B) {
	const length = 400
	tape := chain(length, func(_, _, _, _ []int) {})
	for b.Loop() {
		tape.Run(Block)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/length, "ns/instruction")
}
