//go:build !amd64

package kernel

func supported() Level { return Go }

func wordsVector([]uint32, uint64, uint32, uint32) int { return 0 }

func (p *Poisson) countVector([]uint16, []uint32) int { return 0 }

func leakVector(*Leak, []float64, []float64, []float64, []uint16, []uint64) int { return 0 }

func addFloatsVector([]float64, []Cursor, []uint32) bool { return false }

func addIntsVector([]uint32, []Cursor, []uint32) bool { return false }

func (k *Fixed) stepVector(*Lanes, *Clips) int { return 0 }

func (k *Held) stepVector(*Lanes, *Clips) int { return 0 }

// Pause tells the CPU that the caller is spinning.
func Pause() {}

func (FloatOp) applyVector(_ []float64, _, _, _ *[]float64) int { return 0 }

func (IntOp) applyVector(_ []int64, _, _, _ *[]int64) int { return 0 }

func (Range) fitVector(_, _, _ []int64) (done int, clips int64) { return 0, 0 }

func takeSumsVector([]int64, []uint32, []uint16, uint32, int64) (done int, clips int64) { return 0, 0 }

func addCountsVector([]float64, []uint16, float64) int { return 0 }

func skipZeros[T float64 | int64]([]T) int { return 0 }

func skipFinite([]float64) int { return 0 }
