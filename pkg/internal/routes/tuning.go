package routes

import (
	"fmt"
	"os"
	"strconv"
	"syscall"
	"time"
)

var t0 = time.Now()
var dbgFile = os.Getenv("DBG")

func cpu() float64 {
	var u syscall.Rusage
	syscall.Getrusage(0, &u)
	return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
}
func dbg(f string, a ...any) {
	if dbgFile == "" {
		return
	}
	w, _ := os.OpenFile(dbgFile, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	fmt.Fprintf(w, "%.2f/%.2f "+f+"\n", append([]any{time.Since(t0).Seconds(), cpu()}, a...)...)
	w.Close()
}
func tune(name string, v float64) float64 {
	if x, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return x
	}
	return v
}
