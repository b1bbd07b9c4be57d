<p>Broken.</p>
