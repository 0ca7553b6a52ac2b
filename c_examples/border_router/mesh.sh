# shellcheck shell=bash
# The relays, as network namespaces that unmodified Linux forwards between. Sourced by ./run.

# Four ranks of three, with the best parent first, and one that sends as Contiki-NG does. 01 is the root.
declare -A parents=(
    [11]='01 12' [12]='01 13' [13]='01 12'
    [21]='11 12' [22]='12 13' [23]='13 12'
    [31]='22 21' [32]='22 23' [33]='23 22'
    [41]='31 32' [42]='32 31' [43]='32 33'
    [51]='43'
)
# shellcheck disable=SC2034 # ./run reads it.
contiki=51
mapfile -t relays < <(printf '%s\n' "${!parents[@]}" | sort)
spaces=()

space() { echo "twinpath-$$-$1"; }
inside() { ip netns exec "$(space "$1")" "${@:2}"; }
configure() { ip -6 -n "$(space "$1")" -batch -; }

make_space() {
    ip netns add "$(space "$1")"
    spaces+=("$(space "$1")")
    for setting in conf/{all,default}/{forwarding=1,rpl_seg_enabled=1,accept_dad=0} icmp/ratelimit=0; do
        inside "$1" tee "/proc/sys/net/ipv6/${setting%=*}" <<<"${setting#*=}" >/dev/null
    done
    # Without this route, a packet for a lost neighbour would get no error.
    printf '%s\n' 'link set lo up' 'route add unreachable fd00::/64' | configure "$1"
}

# Brings up relay $1's end of its link to $2, which is also a way to the root if $2 is its parent.
raise() {
    local metric=1 parent
    {
        echo "link set to$2 up"
        echo "address replace fd00::$1/128 dev to$2 nodad"
        echo "route replace fd00::$2 dev to$2"
        echo "neighbour replace fd00::$2 dev to$2 lladdr 02:00:00:00:00:$2"
        for parent in ${parents[$1]}; do
            if [ "$parent" = "$2" ]; then
                echo "route replace fd00::1 dev to$2 metric $metric"
                echo "neighbour replace fd00::1 dev to$2 lladdr 02:00:00:00:00:$2"
            fi
            metric=$((metric + 1))
        done
    } | configure "$1"
}

# The root's namespace is its radio: a bridge with the emulator's port, and the console on it.
make_mesh() {
    local relay parent
    for relay in 01 "${relays[@]}"; do make_space "$relay"; done
    inside 01 tee /proc/sys/net/ipv6/conf/all/forwarding <<<0 >/dev/null
    configure 01 <<END
link add radio address 02:00:00:00:00:02 type bridge
tuntap add tap0 mode tap
link set tap0 master radio up
link set radio up
address add fd00::2/128 dev radio nodad
route add fd00::1 dev radio
neighbour add fd00::1 dev radio lladdr 02:00:00:00:00:01
END
    for relay in "${relays[@]}"; do
        for parent in ${parents[$relay]}; do
            if ! ip -n "$(space "$relay")" link show "to$parent" >/dev/null 2>&1; then
                ip -n "$(space "$relay")" link add "to$parent" address "02:00:00:00:00:$relay" type veth \
                    peer "to$relay" netns "$(space "$parent")"
            fi
            if [ "$parent" = 01 ]; then
                configure 01 <<<"link set to$relay master radio up"
            else
                configure "$parent" <<<"link set to$relay address 02:00:00:00:00:$parent"
                raise "$parent" "$relay"
            fi
            raise "$relay" "$parent"
        done
    done
}

# Relay 22 loses its link to 32, knows it, and reports each packet that it cannot pass on.
break_cut() {
    configure 22 <<<'link set to32 down'
    configure 32 <<<'link set to22 down'
}
mend_cut() {
    raise 22 32
    raise 32 22
}

# Relay 22 drops all that it should pass down, and says nothing.
break_silent() { printf 'route replace blackhole fd00::%s\n' 31 32 33 | configure 22; }
mend_silent() { for child in 31 32 33; do raise 22 "$child"; done; }
