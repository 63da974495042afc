// Package timing holds the rules by which a driver's clock advances: a drive, a
// wait for a door to open, and a break. The engines, the plan writer, the
// comparison with fixed routes and the simulator all time their steps here. The
// checker keeps rules of its own on purpose.
//
// Times are minutes since the day's midnight. Under every rule a later start
// never gives an earlier end, and the engines' proofs rely on that.
package timing
