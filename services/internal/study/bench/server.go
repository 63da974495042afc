package bench

import (
	"bufio"
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
)

// server is a "labroute serve" process on loopback.
type server struct {
	url, natsURL, token string
	pid                 int
	http                *http.Client
	// stop may be called again.
	stop func()
}

// startAll runs all three services on a folder of the scratch space, with a NATS port.
func (s *session) startAll(folder string, settings ...string) (*server, error) {
	return s.start([]string{"--data", filepath.Join(s.scratch, folder)}, append(settings, "NATS_LISTEN=127.0.0.1:0")...)
}

// start runs "labroute serve". Each setting is a variable without its LABROUTE_.
func (s *session) start(args []string, settings ...string) (*server, error) {
	v := &server{token: s.token, http: &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 64}}}
	cmd := exec.CommandContext(s.ctx, s.Program, append([]string{"serve", "--listen", "127.0.0.1:0"}, args...)...)

	cmd.Env = s.serverEnvironment(settings)
	cmd.Stderr = s.Progress
	out, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return nil, err
	}
	v.pid = cmd.Process.Pid
	v.stop = sync.OnceFunc(func() {
		v.http.CloseIdleConnections()
		// Its data is thrown away, so how it ends does not matter.
		_ = cmd.Process.Signal(os.Interrupt)
		_ = cmd.Wait()
	})
	natsURL := regexp.MustCompile(`nats://\S+`)
	wantsNATS := slices.Contains(settings, "NATS_LISTEN=127.0.0.1:0")
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if url, ready := strings.CutPrefix(lines.Text(), "Listening on "); ready {
			v.url = url
		} else if url := natsURL.FindString(lines.Text()); url != "" {
			v.natsURL = url
		}
		if v.url != "" && (v.natsURL != "" || !wantsNATS) {
			return v, nil
		}
	}
	v.stop()
	return nil, errors.New("the server did not start")
}

// serverEnvironment returns this process's environment with the given settings in place
// of its own, which might point a server at a real NATS, Redis or webhook.
func (s *session) serverEnvironment(settings []string) []string {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "LABROUTE_") && !strings.HasPrefix(variable, "LABROUTE_HIGHS_PATH=")
	})
	settings = append([]string{"ADMIN_TOKEN=" + s.token, "LOG_LEVEL=warn"}, settings...)
	if s.TimeLimit > 0 {
		settings = append(settings, "SOLVER_TIME_LIMIT="+s.TimeLimit.String())
	}
	for _, setting := range settings {
		if !strings.HasPrefix(setting, "GOMAXPROCS=") {
			setting = "LABROUTE_" + setting
		}
		env = append(env, setting)
	}
	return env
}

func newToken() string { return "lra_" + rand.Text() }

func (v *server) dial() (*nats.Conn, error) { return nats.Connect(v.natsURL, nats.Token(v.token)) }

// call makes one call with the admin token. Body and into may be nil.
func (v *server) call(ctx context.Context, method, path string, body, into any) error {
	data, err := json.Marshal(body)
	if err != nil {
		return err
	}
	if body == nil {
		data = nil
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, v.url+path, bytes.NewReader(data))
	if err != nil {
		return err
	}
	request.Header.Set("Authorization", "Bearer "+v.token)
	response, err := v.http.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	data, err = io.ReadAll(response.Body)
	switch {
	case response.StatusCode >= http.StatusMultipleChoices:
		return fmt.Errorf("%s %s: %s", method, path, data)
	case err != nil || into == nil:
		return err
	}
	return json.Unmarshal(data, into)
}

// residentMB is the process's memory now, in MB.
func (v *server) residentMB() float64 { return float64(statusBytes(fmt.Sprint(v.pid), "VmRSS:")) / 1e6 }

// peakMB is the most that it has had, in MB.
func (v *server) peakMB() float64 { return float64(peakOf(fmt.Sprint(v.pid))) / 1e6 }

// cpuTime is the processor time that it has used, without its children's.
func (v *server) cpuTime() time.Duration {
	// After the program's name in brackets, field 11 counts the ticks in user mode, and
	// the next those in the kernel.
	const tick, userField = 10 * time.Millisecond, 11
	stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", v.pid))
	fields := strings.Fields(string(stat[bytes.LastIndexByte(stat, ')')+1:]))
	var user, system int64
	if len(fields) > userField+1 {
		_, _ = fmt.Sscan(fields[userField]+" "+fields[userField+1], &user, &system)
	}
	return time.Duration(user+system) * tick
}
