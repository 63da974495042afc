package vrpfile

import "math"

// metrics holds each EDGE_WEIGHT_TYPE that is a function of coordinates, with
// the rounding that TSPLIB gives it. EXACT_2D and FLOOR_2D are later additions.
var metrics = map[string]func(a, b *node) float64{
	"EXACT_2D": euclidean,
	"EUC_2D":   rounded(math.Round, euclidean),
	"EUC_3D":   rounded(math.Round, euclidean),
	"CEIL_2D":  rounded(math.Ceil, euclidean),
	"FLOOR_2D": rounded(math.Floor, euclidean),
	"MAN_2D":   rounded(math.Round, manhattan),
	"MAN_3D":   rounded(math.Round, manhattan),
	"MAX_2D":   rounded(math.Round, maximum),
	"MAX_3D":   rounded(math.Round, maximum),
	"ATT":      rounded(math.Ceil, pseudoEuclidean),
	"GEO":      geographical,
}

func rounded(round func(float64) float64, metric func(a, b *node) float64) func(a, b *node) float64 {
	return func(a, b *node) float64 { return round(metric(a, b)) }
}

func differences(a, b *node) (x, y, z float64) {
	return math.Abs(a.at[0] - b.at[0]), math.Abs(a.at[1] - b.at[1]), math.Abs(a.at[2] - b.at[2])
}

func euclidean(a, b *node) float64 {
	x, y, z := differences(a, b)
	return math.Sqrt(x*x + y*y + z*z)
}

func pseudoEuclidean(a, b *node) float64 {
	x, y, _ := differences(a, b)
	return math.Sqrt((x*x + y*y) / 10)
}

func manhattan(a, b *node) float64 {
	x, y, z := differences(a, b)
	return x + y + z
}

func maximum(a, b *node) float64 { return max(differences(a, b)) }

// geographical is in kilometres, between points written as degrees.minutes.
// The format fixes both constants.
func geographical(a, b *node) float64 {
	const pi, radius = 3.141592, 6378.388
	radians := func(x float64) float64 {
		degrees, minutes := math.Modf(x)
		return pi * (degrees + minutes*100/60) / 180
	}
	latA := radians(a.at[0])
	latB := radians(b.at[0])
	across := math.Cos(radians(a.at[1]) - radians(b.at[1]))
	cosine := ((1+across)*math.Cos(latA-latB) - (1-across)*math.Cos(latA+latB)) / 2
	return math.Floor(radius*math.Acos(max(-1, min(1, cosine))) + 1)
}
