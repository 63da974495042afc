//go:build linux

package e2e

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
)

// chaosMember is a process that the suite starts, ends and starts again.
type chaosMember struct {
	name string
	// service is empty for NATS and Redis.
	service      string
	command, env []string
	// address is where it takes clients, and routes where a node takes its
	// peers. Both are nil while it is down.
	address, routes atomic.Pointer[string]
	// front leads to a service, and links from it to each node.
	front *chaosProxy
	links []*chaosProxy

	cmd    *exec.Cmd
	exited chan struct{}
	// askedToEnd is set once the suite has asked it to end.
	askedToEnd atomic.Bool
}

func (c *chaos) logPath(m *chaosMember) string { return filepath.Join(c.folder, m.name+".log") }

// launch starts a member, and returns the groups of a pattern once it writes that.
func (c *chaos) launch(m *chaosMember, pattern string) (groups []string) {
	log, err := os.OpenFile(c.logPath(m), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)
	c.must(err)
	defer func() { c.must(log.Close()) }()
	earlier, err := log.Stat()
	c.must(err)
	cmd := exec.Command(m.command[0], m.command[1:]...)
	exited := make(chan struct{})
	cmd.Env = append(ownEnvironment(), m.env...)
	cmd.Stdout = log
	cmd.Stderr = log
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // for a run that times out
	c.must(cmd.Start())
	m.cmd = cmd
	m.exited = exited
	m.askedToEnd.Store(false)
	go func() {
		defer close(exited)
		err := cmd.Wait()
		if !m.askedToEnd.Load() {
			c.report("%s ended unasked: %v", m.name, err)
		}
	}()
	wanted := regexp.MustCompile(pattern)
	c.until(m.name+" to start", func() error {
		text, err := os.ReadFile(c.logPath(m))
		c.must(err)
		groups = wanted.FindStringSubmatch(string(text[earlier.Size():]))
		return errorUnless(groups != nil, "it has not written %s", pattern)
	})
	return groups[1:]
}

// askToEnd sends a signal that is to end the member.
func (m *chaosMember) askToEnd(signal syscall.Signal) {
	m.askedToEnd.Store(true)
	m.address.Store(nil)
	m.routes.Store(nil)
	_ = m.cmd.Process.Signal(signal) // it may have ended
}

// halt ends a member, and sees that its children end with it.
func (c *chaos) halt(m *chaosMember, signal syscall.Signal) {
	children := c.childrenOf(m)
	m.askToEnd(signal)
	c.awaitExit(m, signal)
	c.expectGone(children, "the HiGHS child of a solver that has ended")
}

// awaitExit waits for a member to exit. One that got SIGTERM must exit with code 0.
func (c *chaos) awaitExit(m *chaosMember, signal syscall.Signal) {
	c.until(m.name+" to exit", func() error {
		select {
		case <-m.exited:
			return nil
		default:
			return fmt.Errorf("it runs on after signal %d", signal)
		}
	})
	if signal == syscall.SIGTERM && !m.cmd.ProcessState.Success() {
		c.fail("%s did not stop in order: %v", m.name, m.cmd.ProcessState)
	}
}

// chaosChild is a HiGHS process of one of the suite's solvers.
type chaosChild struct {
	// process is a handle, so a signal cannot reach another that takes its id.
	process   *os.Process
	startTime string
}

// procStat returns a process's state, parent and start time, or empty strings.
func procStat(pid int) (state, parent, startTime string) {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
	if fields := strings.Fields(string(text[bytes.LastIndexByte(text, ')')+1:])); len(fields) > 19 {
		return fields[0], fields[1], fields[19]
	}
	return "", "", ""
}

func (c *chaos) childrenOf(m *chaosMember) (children []chaosChild) {
	if m.service != "solver" {
		return nil
	}
	entries, err := os.ReadDir("/proc")
	c.must(err)
	own := strconv.Itoa(m.cmd.Process.Pid)
	for _, entry := range entries {
		pid, err := strconv.Atoi(entry.Name())
		if err != nil {
			continue
		}
		_, parent, startTime := procStat(pid)
		if parent != own {
			continue
		}
		// Until it has this name it is still a copy of its parent, which waits for it.
		name, _ := os.ReadFile(fmt.Sprintf("/proc/%d/cmdline", pid))
		process, err := os.FindProcess(pid)
		if err != nil {
			continue
		}
		child := chaosChild{process, startTime}
		if child.alive() && bytes.Contains(name, []byte("--highs-worker")) {
			children = append(children, child)
		}
	}
	c.children = append(c.children, children...)
	return children
}

func (child chaosChild) alive() bool {
	state, _, startTime := procStat(child.process.Pid)
	return startTime == child.startTime && state != "Z" && state != "X"
}

// signalChildren returns those of a solver's children that got the signal.
func (c *chaos) signalChildren(m *chaosMember, signal syscall.Signal) (hit []chaosChild) {
	for _, child := range c.childrenOf(m) {
		if child.process.Signal(signal) == nil {
			hit = append(hit, child)
		}
	}
	return hit
}

func (c *chaos) expectGone(children []chaosChild, what string) {
	for _, child := range children {
		c.until(what+" to end", func() error {
			return errorUnless(!child.alive(), "process %d lives on", child.process.Pid)
		})
	}
}
