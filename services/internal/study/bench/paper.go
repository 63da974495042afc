package bench

// group is a row of the published table: a class of days at one size.
type group struct {
	requests int
	class    string
}

// paperResult is a group's result in Rocha, Otto and Goerigk, "A new formulation
// for the collection and delivery problem of biomedical specimen" (arXiv
// 2408.09998): Gurobi 11 on 16 threads, for up to 3,600 s a day.
type paperResult struct {
	objective float64
	proven    int
	seconds   float64
	// alns is the mean objective of Ferone et al. (2023) as quoted there, or 0.
	alns float64
}

var paper = map[group]paperResult{
	{25, "C1"}: {672, 9, 168, 0}, {25, "C2"}: {789, 8, 21, 0},
	{25, "R1"}: {829, 12, 42, 0}, {25, "R2"}: {835, 11, 464, 0},
	{25, "RC1"}: {1193, 8, 53, 0}, {25, "RC2"}: {1134, 7, 864, 0},
	{50, "C1"}: {1467, 3, 2403, 1468}, {50, "C2"}: {1708, 5, 1354, 1709},
	{50, "R1"}: {1897, 5, 2178, 1943}, {50, "R2"}: {1870, 2, 2947, 1872},
	{50, "RC1"}: {2737, 1, 3234, 2743}, {50, "RC2"}: {2528, 1, 3152, 2531},
	{100, "C1"}: {3708, 1, 3245, 3545}, {100, "C2"}: {4389, 2, 2801, 3970},
	{100, "R1"}: {3552, 1, 3333, 3693}, {100, "R2"}: {3745, 2, 3011, 3529},
	{100, "RC1"}: {4506, 0, 3601, 4694}, {100, "RC2"}: {4490, 2, 2848, 4223},
}
