//go:build !amd64

package kernel

func supported() Level { return Go }

func wordsVector([]uint32, uint64, uint32, uint32) int { return 0 }

func (p *Poisson) countVector([]uint16, []uint32) int { return 0 }

func leakVector(*Leak, []float64, []float64, []float64, []uint16, []uint64) int { return 0 }

func addFloatsVector([]float64, []Cursor, []uint32) bool { return false }

func addIntsVector([]uint32, []Cursor, []uint32) bool { return false }

func (k *Fixed) stepVector(*Lanes[int32, uint32], *Clips) int { return 0 }

func (k *Held) stepVector(*Lanes[int32, uint32], *Clips) int { return 0 }

// Pause tells the CPU that the caller is spinning.
func Pause() {}
