package e2e

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"go.yaml.in/yaml/v3"

	"github.com/labroute/labroute/services/internal/rig"
)

func deployment(t *testing.T, name string) string {
	data, err := os.ReadFile(root + "/deployments/" + name)
	rig.Must(t, err)
	return string(data)
}

// configMapFile returns a file of the ConfigMap that heads a manifest.
func configMapFile(t *testing.T, manifest, name string) string {
	var first struct{ Data map[string]string }
	rig.Must(t, yaml.Unmarshal([]byte(deployment(t, "kubernetes/"+manifest)), &first))
	return first.Data[name]
}

// natsOptions has NATS read a configuration, with a value for its password.
func natsOptions(t *testing.T, text string) *server.Options {
	options, err := server.ProcessConfigFile(secretFile(t, "NATS_PASSWORD: nats-password\n"+text))
	rig.Must(t, err)
	if !options.JetStream || !options.SyncAlways {
		t.Error("this NATS would not sync every write")
	}
	return options
}

// With no container engine, the Compose file's commands and variables run as plain processes.
func TestTheComposeFilesServicesPlanADay(t *testing.T) {
	t.Parallel()
	options := natsOptions(t, deployment(t, "nats.conf"))
	nats := startNATS(t, func(o *server.Options) {
		options.Host = o.Host
		options.Port = o.Port
		options.HTTPPort = 0
		options.StoreDir = o.StoreDir
		options.NoSigs = true
		*o = *options.Clone()
	})
	var file struct {
		Services map[string]struct {
			Command     []string
			Environment map[string]string
		}
	}
	rig.Must(t, yaml.Unmarshal([]byte(deployment(t, "compose.yaml")), &file))
	values := map[string]string{"LABROUTE_ADMIN_TOKEN": "admin", "NATS_PASSWORD": "nats-password"}
	hosts := strings.NewReplacer(
		"@nats:4222", "@"+nats.server.Addr().String(),
		"redis://redis:6379", rig.StartRedis(t).URL,
	)
	services := map[string]service{}
	for _, name := range []string{"ingest", "solver", "publisher"} {
		var settings []string
		for variable, value := range file.Services[name].Environment {
			expanded := os.Expand(value, func(name string) string { return values[strings.Split(name, ":")[0]] })
			settings = append(settings, variable+"="+hosts.Replace(expanded))
		}
		services[name] = serve(t, settings, file.Services[name].Command[1:]...)
		services[name].as("").Call("GET", "/readyz", nil).Is(http.StatusOK)
	}
	d := sample(t, "2999-01-01")
	checkedPlan(services["publisher"].as("admin"), d, submit(services["ingest"].as("admin"), d))
	services["solver"].as("").Call("GET", "/readyz", nil).Is(http.StatusOK, `"redis":"ok"`)
	if log := services["ingest"].stderr.String(); strings.Contains(log, "WARN") {
		t.Errorf("ingest warns:\n%s", log)
	}
}

func TestTheManifestsAndTheUnitsSettingsAreTaken(t *testing.T) {
	t.Parallel()
	options := natsOptions(t, "POD_NAME: pod\n"+configMapFile(t, "nats.yaml", "nats.conf"))
	if len(options.Routes) != 3 || options.Username != "labroute" {
		t.Errorf("routes %v, user %q", options.Routes, options.Username)
	}
	secrets := t.TempDir()
	for name, value := range map[string]string{"admin-token": "admin", "nats-url": startNATS(t).url} {
		rig.Must(t, os.WriteFile(filepath.Join(secrets, name), []byte(value), 0o600))
	}
	settings := strings.ReplaceAll(configMapFile(t, "labroute.yaml", "labroute.yaml"), "/etc/labroute-secrets", secrets)
	for _, s := range []service{
		serve(t, []string{"LABROUTE_NATS_REPLICAS=1"}, "ingest", "--config", secretFile(t, settings)),
		serve(t, opsSettings, "--config", root+"/deployments/systemd/labroute.yaml", "--data", t.TempDir()),
	} {
		s.as("admin").Call("GET", "/v1/whoami", nil).Is(http.StatusOK)
	}
}
