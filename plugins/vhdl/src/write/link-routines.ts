/** The subprograms of the package that passes messages, as lines without `is` and `end`. A test bench calls the first two. */
export const LINK_ROUTINES = [
  `procedure link_offer(signal count : inout natural; link : natural)
begin
  link_count(count);
  link_await((0 => link));`,
  `procedure link_take(signal count : inout natural; taker : natural)
  variable due : link_counts(0 to 0) := (0 => taker);
  variable turn : natural;
begin
  link_choose(due, turn);
  link_count(count);`,
  `procedure link_count(signal count : inout natural)
begin
  count <= count + 1;`,
  `procedure link_await(links : link_counts)
begin
  wait on link_sent;
  for link in links'range loop
    for taker in link_taken'range loop
      while link_of_taker(taker) = links(link) and link_taken(taker) /= link_sent(links(link)) loop
        wait on link_taken;
      end loop;
    end loop;
  end loop;`,
  `procedure link_choose(due : inout link_counts; turn : out natural)
begin
  wait for link_time;
  loop
    for place in due'range loop
      if due(place) /= natural'high and link_sent(link_of_taker(due(place))) /= link_taken(due(place)) then
        turn := due(place);
        due(place) := natural'high;
        return;
      end if;
    end loop;
    wait on link_sent;
  end loop;`,
  `function link_at(path, ending : string; here, elsewhere : natural) return natural
  variable plain : string(1 to path'length);
  variable last : natural := 0;
begin
  for place in path'range loop
    if path(place) /= ')' and path(place) /= '-' then
      last := last + 1;
      plain(last) := path(place);
      if path(place) = ':' or path(place) = '(' then plain(last) := '_'; end if;
    end if;
  end loop;
  if last >= ending'length and plain(last - ending'length + 1 to last) = ending then return here; end if;
  return elsewhere;`,
].map((text) => text.split('\n'));
