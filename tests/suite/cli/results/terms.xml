<?xml version="1.0"?>
<sparql xmlns="http://www.w3.org/2005/sparql-results#">
  <head>
    <variable name="a"/>
    <variable name="bb"/>
  </head>
  <results>
    <result>
      <binding name="a">
        <uri>http://example.org/a</uri>
      </binding>
      <binding name="bb">
        <literal>plain</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <uri>http://example.org/a,b?c&amp;d</uri>
      </binding>
      <binding name="bb">
        <literal></literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal>a,b</literal>
      </binding>
      <binding name="bb">
        <literal>q"x</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal> s </literal>
      </binding>
      <binding name="bb">
        <literal>l1&#x000A;l2&#x000D;</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal>t&#x0009;b\ &lt;&amp;&gt; ' / &lt;/</literal>
      </binding>
      <binding name="bb">
        <literal>é 𝄞 &#x0001;     &#x0008; &#x000C; �</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal datatype="http://www.w3.org/2001/XMLSchema#integer">1</literal>
      </binding>
      <binding name="bb">
        <literal datatype="http://www.w3.org/2001/XMLSchema#decimal">1.50</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal datatype="http://www.w3.org/2001/XMLSchema#integer">-1</literal>
      </binding>
      <binding name="bb">
        <literal datatype="http://www.w3.org/2001/XMLSchema#integer">01</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal datatype="http://www.w3.org/2001/XMLSchema#double">1.0e0</literal>
      </binding>
      <binding name="bb">
        <literal datatype="http://www.w3.org/2001/XMLSchema#boolean">true</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal datatype="http://www.w3.org/2001/XMLSchema#double">1.5</literal>
      </binding>
      <binding name="bb">
        <literal datatype="http://www.w3.org/2001/XMLSchema#boolean">1</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal xml:lang="en-GB">x</literal>
      </binding>
      <binding name="bb">
        <literal datatype="http://www.w3.org/2001/XMLSchema#int">5</literal>
      </binding>
    </result>
    <result>
      <binding name="a">
        <literal datatype="http://example.org/t">y</literal>
      </binding>
    </result>
    <result>
    </result>
    <result>
      <binding name="a">
        <uri>http://example.org/a/b</uri>
      </binding>
      <binding name="bb">
        <uri>http://example.org/1a.</uri>
      </binding>
    </result>
    <result>
      <binding name="a">
        <uri>http://example.org/</uri>
      </binding>
      <binding name="bb">
        <uri>http://example.org/a%20b</uri>
      </binding>
    </result>
    <result>
      <binding name="a">
        <bnode>b0</bnode>
      </binding>
      <binding name="bb">
        <bnode>b0</bnode>
      </binding>
    </result>
    <result>
      <binding name="bb">
        <bnode>b1</bnode>
      </binding>
    </result>
  </results>
</sparql>
