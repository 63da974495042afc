package web

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
)

const workerPath = "/driver/worker.js"

// listForOffline writes SHELL at the head of the driver app's service worker:
// the files to keep on the phone, and a hash of them all. A release that changes
// any file thus changes the worker, which is what makes browsers update.
func listForOffline(driver, shared folder) {
	all := maps.Clone(driver)
	maps.Copy(all, shared)
	paths := slices.Sorted(maps.Keys(all))
	var hashes []byte
	for _, name := range paths {
		hashes = fmt.Append(hashes, name, all[name].hash)
	}
	paths = slices.DeleteFunc(paths, func(name string) bool { return name == workerPath })
	shell, _ := json.Marshal(map[string]any{"version": digest(hashes), "paths": paths}) // strings cannot fail
	driver.add(workerPath, fmt.Appendf(nil, "self.SHELL = %s;\n%s", shell, driver[workerPath].data))
}
