/*
** Preloaded into an x86-64 program, prints the address of each of its functions
** when that is first called. The addresses to watch are read from descriptor 3,
** as `nm` prints them, and those that are reached go to descriptor 4.
*/

#define _GNU_SOURCE
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

#define BREAKPOINT 0xcc
#define PAGE 4096
#define LARGEST_PROGRAM (16 << 20)

static unsigned char *program, replaced[LARGEST_PROGRAM];

static void on_breakpoint(int signal, siginfo_t *info, void *context) {
  greg_t *position = &((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
  size_t address = (size_t)((unsigned char *)--*position - program);
  (void)signal, (void)info;
  program[address] = replaced[address];
  dprintf(4, "%016zx\n", address);
}

__attribute__((constructor)) static void set_breakpoints(void) {
  struct sigaction action = {.sa_sigaction = on_breakpoint, .sa_flags = SA_SIGINFO};
  FILE *addresses = fdopen(3, "r");
  size_t address;
  program = (unsigned char *)_r_debug.r_map->l_addr;
  if (addresses == NULL || sigaction(SIGTRAP, &action, NULL) != 0) abort();
  while (fscanf(addresses, "%zx%*[^\n]", &address) == 1 && address < LARGEST_PROGRAM) {
    if (mprotect(program + address / PAGE * PAGE, 1, PROT_READ | PROT_WRITE | PROT_EXEC) != 0) abort();
    if (program[address] != BREAKPOINT) replaced[address] = program[address];
    program[address] = BREAKPOINT;
  }
}
