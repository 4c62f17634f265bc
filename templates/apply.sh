#!/bin/sh
# Framewatt: applies @SUBJECT@
#
#   sh apply.sh [PID]         checks every setting, saves the old values, applies the new ones and reads them back
#   sh apply.sh check [PID]   only checks
#   sh apply.sh undo          puts the saved values back
#
# Run it as root on the device. PID is the codec's process, where a setting is for a process. If a step fails, the
# earlier ones are undone. The old values go to apply.sh.saved, or to $FRAMEWATT_SAVED. Nothing outlasts a reboot.

steps() {
  @STEPS@
}
needs_pid=@NEEDS_PID@

LC_ALL=C
export LC_ALL
# A rehearsal can put a copy of /sys and /proc/sys under this folder.
root=${FRAMEWATT_ROOT:-}
cpu_folder=$root/sys/devices/system/cpu
saved=${FRAMEWATT_SAVED:-$0.saved}

say() {
  printf 'apply.sh: %s\n' "$*" >&2
}

fail() {
  trap '' HUP INT TERM
  say "$*"
  if [ "$pass" = check ]; then
    say 'nothing was changed'
  elif restore_all; then
    say 'the earlier steps were undone'
  fi
  exit 1
}

# Reading

all_cpus() {
  for folder in "$cpu_folder"/cpu[0-9]*; do
    # A CPU that is offline refuses writes to its cpufreq files.
    [ -d "$folder" ] && [ "$(cat "$folder/online" 2>/dev/null)" != 0 ] && echo "${folder##*/cpu}"
  done
}

threads() {
  for folder in "/proc/$pid/task"/[0-9]*; do
    [ -d "$folder" ] && echo "${folder##*/}"
  done
}

# Numbers of processes are used again, so a thread is known by its start time as well.
identity_of() {
  fields=$(cat "/proc/$1/stat" 2>/dev/null) || return 1
  set -- "$1" ${fields##*') '}
  echo "$1:${21}"
}

# The kinds of setting are a file, and a thread's or a whole process's affinity or clamps.
value_of() {
  case $1 in
    file) cat "$2" 2>/dev/null ;;
    affinity*) text=$(taskset -p "${2%:*}" 2>/dev/null) && echo "${text##* }" ;;
    uclamp*) text=$(uclampset -p "${2%:*}" 2>/dev/null) && text=${text##*min: } && echo "${text%% *},${text##* }" ;;
  esac
}

# A thread's values go when it ends, and a governor's when it stops.
is_gone() {
  if [ "$1" = file ]; then [ ! -e "$2" ]; else [ "$(identity_of "${2%:*}")" != "$2" ]; fi
}

# Writing

write_value() {
  case $1 in
    file) echo "$3" >"$2" ;;
    affinity) taskset -p "$3" "${2%:*}" >/dev/null ;;
    affinity-all) taskset -a -p "$3" "${2%:*}" >/dev/null ;;
    uclamp) uclampset -m "${3%,*}" -M "${3#*,}" -p "${2%:*}" >/dev/null ;;
    uclamp-all) uclampset -a -m "${3%,*}" -M "${3#*,}" -p "${2%:*}" >/dev/null ;;
  esac
}

# The kernel applies a frequency limit from a work queue, so a first read can still give the old value.
reads_back() {
  [ "$(value_of "$1" "$2")" = "$3" ] || is_gone "$1" "$2" || { sleep 1 && [ "$(value_of "$1" "$2")" = "$3" ]; }
}

save() {
  old=$(value_of "$1" "$2") && [ -n "$old" ] || is_gone "$1" "$2" || fail "cannot read the $1 $2"
  [ -z "$old" ] || printf '%s|%s|%s\n' "$1" "$old" "$2" >>"$saved" || fail "cannot write $saved"
}

require_value() {
  reads_back "$1" "$2" "$3" ||
    fail "the $1 $2 reads back as $(value_of "$1" "$2") and not $3; the kernel limits it, or something else sets it"
}

set_file() {
  [ -f "$1" ] || fail "$1 does not exist; this system lacks the setting, or numbers its CPUs in another way"
  [ -w "$1" ] || fail "$1 cannot be written; run this script as root"
  [ "$pass" = verify ] && require_value file "$1" "$2"
  [ "$pass" = apply ] && [ "$(value_of file "$1")" != "$2" ] || return 0
  save file "$1"
  write_value file "$1" "$2" || fail "the kernel refused $2 for $1"
  require_value file "$1" "$2"
}

set_process() {
  [ -n "$(value_of "$1" "$pid")" ] || fail "cannot read the $1 of process $pid"
  [ "$pass" = apply ] || return 0
  for thread in $(threads); do
    identity=$(identity_of "$thread") && save "$1" "$identity"
  done
  # This is undone first, and covers the threads that start later and inherit the new value.
  identity=$(identity_of "$pid") || fail "process $pid has ended"
  save "$1-all" "$identity"
  write_value "$1-all" "$identity" "$2" || fail "cannot set the $1 of process $pid"
  for thread in $(threads); do
    identity=$(identity_of "$thread") && require_value "$1" "$identity" "$2"
  done
  return 0
}

restore() {
  is_gone "$1" "$2" && return 0
  [ "$1" = file ] && [ "$(value_of "$1" "$2")" = "$3" ] && return 0
  write_value "$@" && reads_back "$@"
}

# The last value goes back first, since a governor's files exist only while it runs.
restore_all() {
  entries=
  while IFS= read -r entry; do
    entries="$entry
$entries"
  done <"$saved"
  printf '%s' "$entries" | {
    status=0
    while IFS='|' read -r kind old place; do
      restore "$kind" "$place" "$old" || { say "cannot put $old back in the $kind $place" && status=1; }
    done
    exit $status
  } && rm "$saved" && return 0
  say "the old values are kept in $saved"
  return 1
}

# Steps

cpu_files() {
  file=$1 value=$2
  shift 2
  [ $# -gt 0 ] || fail "$cpu_folder has no CPUs"
  for cpu in "$@"; do set_file "$cpu_folder/cpu$cpu/$file" "$value"; done
}

# Not every driver lists what it offers.
offers() {
  [ ! -f "$1" ] || case " $(cat "$1") " in *" $2 "*) ;; *) false ;; esac
}

governor() {
  for cpu in $(all_cpus); do
    offers "$cpu_folder/cpu$cpu/cpufreq/scaling_available_governors" "$1" ||
      fail "CPU $cpu has no governor $1; if it is a module, run: modprobe cpufreq_$1"
  done
  # The kernel forgets a governor's tunables when it stops, and a vendor may have set them.
  if [ "$pass" = apply ]; then
    for path in "$cpu_folder"/cpufreq/[!p]*/* "$cpu_folder"/cpufreq/policy*/*/*; do
      case $path in */stats/* | */"$1"/*) continue ;; esac
      [ -f "$path" ] && [ -n "$(value_of file "$path")" ] && save file "$path"
    done
  fi
  cpu_files cpufreq/scaling_governor "$1" $(all_cpus)
}

frequency() {
  file=$1 khz=$2
  shift 2
  for cpu in "$@"; do
    offers "$cpu_folder/cpu$cpu/cpufreq/scaling_available_frequencies" "$khz" ||
      offers_boost "$cpu" "$khz" || fail "CPU $cpu has no frequency of $khz kHz, so it is not the CPU of the table"
  done
  cpu_files "cpufreq/$file" "$khz" "$@"
}

offers_boost() {
  boosts=$cpu_folder/cpu$1/cpufreq/scaling_boost_frequencies
  [ -f "$boosts" ] && offers "$boosts" "$2"
}

# The driver decides whether there is one set of tunables, or one for each policy.
tunable() {
  is_found=false
  for path in "$cpu_folder/cpufreq/$1/$2" "$cpu_folder"/cpufreq/policy*/"$1/$2"; do
    [ -f "$path" ] || continue
    is_found=true
    set_file "$path" "$3"
  done
  $is_found && return 0
  # The files appear only once the governor runs, so before that there is nothing to check.
  [ "$pass" = check ] && [ "$(value_of file "$cpu_folder/cpu0/cpufreq/scaling_governor")" != "$1" ] && return 0
  fail "the governor $1 has no $2 in this kernel"
}

energy_aware() {
  path=$root/proc/sys/kernel/sched_energy_aware
  # The file is empty while the kernel cannot schedule by energy.
  [ "$pass" = check ] || [ -n "$(value_of file "$path")" ] ||
    fail 'this kernel cannot schedule by energy; it needs an energy model, and CPUs of different capacities'
  set_file "$path" 1
}

affinity() {
  mask=$1
  shift
  command -v taskset >/dev/null || fail 'there is no taskset; install util-linux or toybox'
  for cpu in "$@"; do
    [ -d "$cpu_folder/cpu$cpu" ] || fail "there is no CPU $cpu"
  done
  set_process affinity "$mask"
}

uclamp() {
  command -v uclampset >/dev/null || fail 'there is no uclampset; install util-linux or toybox'
  [ -f "$root/proc/sys/kernel/sched_util_clamp_max" ] || fail 'this kernel was built without CONFIG_UCLAMP_TASK'
  set_process uclamp "$1,$2"
}

# Commands

pass=check
command=apply
case ${1:-} in apply | check | undo) command=$1 && shift ;; esac
pid=${1:-${PID:-}}

if [ "$command" = undo ]; then
  [ -f "$saved" ] || fail "there is no $saved, so there is nothing to undo"
  restore_all || exit 1
  say undone
  exit 0
fi

case $pid in
  *[!0-9]*) fail "$pid is no process number; the usage is: sh $0 [check | undo] [PID]" ;;
  '') ! $needs_pid || fail "give the codec's process, as in: sh $0 1234" ;;
  *) ! $needs_pid || [ -d "/proc/$pid" ] || fail "there is no process $pid" ;;
esac
[ ! -e "$saved" ] || fail "$saved holds the values from before an earlier run; first run: sh $0 undo"
steps
if [ "$command" = check ]; then
  say 'the checks passed, and nothing was changed'
  exit 0
fi

# A failed redirection of the built-in : would end the shell, so true is used.
true >"$saved" || fail "cannot write $saved; name another file in FRAMEWATT_SAVED"
pass=apply
trap 'fail interrupted' HUP INT TERM
steps
# A later step, or a daemon, may have changed an earlier one.
pass=verify
steps
say "applied; to go back, run: sh $0 undo"
