package kernel

func (FloatOp) applyVector(_, _, _, _ []float64) int { return 0 }

func (IntOp) applyVector(_, _, _, _ []int64) int { return 0 }

func skipZeros[T float64 | int64](_ []T, from int) int { return from }

func skipFinite([]float64) int { return 0 }

func addCountsVector([]float64, []uint16, float64) int { return 0 }

func (Range) copyInside(_, _ []int64) int { return 0 }

func takeSumsVector([]int64, []uint32, []uint16, uint32, int64) int { return 0 }
