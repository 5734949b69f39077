<probes>
  <probe name="Voyager 2" launched="1977">
    <visit planet="Jupiter" year="1979"/>
    <visit planet="Saturn" year="1981"/>
    <visit planet="Uranus" year="1986"/>
    <visit planet="Neptune" year="1989"/>
  </probe>
  <probe name="Galileo" launched="1989">
    <visit planet="Jupiter" year="1995"/>
  </probe>
  <probe name="Cassini" launched="1997">
    <visit planet="Jupiter" year="2000"/>
    <visit planet="Saturn" year="2004"/>
  </probe>
</probes>
