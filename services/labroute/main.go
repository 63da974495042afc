// Labroute plans the tours of couriers who collect specimens from clinics.
// Run "labroute help" for its commands.
package main

import (
	"os"

	"github.com/labroute/labroute/services/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
