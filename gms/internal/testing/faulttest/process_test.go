package faulttest

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"time"
)

// waitLimit bounds every wait. It is far longer than a busy machine needs.
const waitLimit = 30 * time.Second

// A process is one run of gms serve.
type process struct {
	command *exec.Cmd
	address string
	logPath string
	ended   chan struct{}
}

// startProcess returns once the server listens. Its stderr is added to logPath.
func startProcess(binary string, env []string, logPath string, args ...string) (*process, error) {
	log, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()
	p := &process{command: exec.Command(binary, args...), logPath: logPath, ended: make(chan struct{})}
	p.command.Stderr, p.command.Env = log, append(os.Environ(), env...)
	p.command.SysProcAttr = dieWithTest()
	stdout, err := p.command.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := p.command.Start(); err != nil {
		return nil, err
	}
	watchdog := time.AfterFunc(waitLimit, func() { p.signal(syscall.SIGKILL) })
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	watchdog.Stop()
	go func() {
		p.command.Wait()
		close(p.ended)
	}()
	address, listening := strings.CutPrefix(strings.TrimSpace(line), "listening on ")
	if !listening {
		p.kill()
		return nil, p.failure("did not start")
	}
	p.address = address
	return p, nil
}

func (p *process) signal(s syscall.Signal) { p.command.Process.Signal(s) }

func (p *process) kill() {
	p.signal(syscall.SIGKILL)
	<-p.ended
}

func (p *process) checkAlive() error {
	select {
	case <-p.ended:
		return p.failure("ended by itself")
	default:
		return nil
	}
}

// awaitEnd reports whether the process ended without being killed.
func (p *process) awaitEnd() bool {
	select {
	case <-p.ended:
		return true
	case <-time.After(waitLimit):
		p.kill()
		return false
	}
}

// stop demands a clean end.
func (p *process) stop() error {
	p.signal(syscall.SIGTERM)
	if !p.awaitEnd() || !p.command.ProcessState.Success() {
		return p.failure("did not stop cleanly")
	}
	return nil
}

func (p *process) failure(what string) error {
	log, _ := os.ReadFile(p.logPath)
	return fmt.Errorf("a replica %s (%v); its log ends:\n%s", what, p.command.ProcessState, log[max(0, len(log)-2000):])
}
