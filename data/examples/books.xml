<shelf>
  <book year="1818"><title>Frankenstein</title></book>
  <book year="1865"><title>Alice's Adventures in Wonderland</title></book>
</shelf>
